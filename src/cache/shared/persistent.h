/*
 * A shared table as a file on a local disk, which outlasts a restart. A loss of power leaves each
 * page as it was at some earlier moment. Entries that this tears fail their checksums, but an
 * entry, or one of share_words, may come back with an earlier value.
 */
#ifndef SACACHE_CACHE_SHARED_PERSISTENT_H
#define SACACHE_CACHE_SHARED_PERSISTENT_H

#include "cache/shared/share.h"

struct persistent_place {
    int folder; /* which the caller has found to be local, and the user's alone */
    const char *name;
    const char *draft; /* an unused path on the same file system, for a table that is being made */
    uint64_t boot;     /* differs after each restart */
    uint64_t memory;   /* for a new table whose request gives neither memory nor entries */
    uint64_t entries;
};

/* As share_open. Given a request, it replaces a table that is damaged or of another release. */
struct sacache *share_open_persistent(const struct persistent_place *place,
                                      const struct share_request *request,
                                      struct share_result *result);

/* As share_remove. */
void share_remove_persistent(int folder, const char *name);

/* Removes the file that `fd` was opened on, unless another process is doing so or has done it. */
void share_discard_file(long fd, int folder, const char *name);

/*
 * Asks that writes to an empty file need no new space, even where the file system copies on write.
 */
void share_write_in_place(long fd);

#endif
