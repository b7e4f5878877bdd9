/* What a table in a file needs, whether that is in memory or on a disk. */
#ifndef SACACHE_CACHE_SHARED_NAMED_H
#define SACACHE_CACHE_SHARED_NAMED_H

#include "cache/shared/layout.h"

struct sacache *share_join_file(int folder, const char *name, const struct share_request *request,
                                struct share_result *result);

/* The most that a new table may take there. */
uint64_t share_space_in(int folder);

/* Makes an empty file an empty table. Negative on failure. */
long share_fill_file(long file, const struct share_params *params);

struct sacache *share_map_file(long file, const struct share_params *params,
                               struct share_result *result);

#endif
