/* What the cache of stable folders knows of a path that the dynamic linker is about to open. */
#ifndef SACACHE_LIBRARIES_SOURCE_H
#define SACACHE_LIBRARIES_SOURCE_H

#include "runtime/file_status.h"
#include "store/binding.h"

#include <limits.h>

enum source_kind {
    SOURCE_UNKNOWN, /* outside the stable folders, or in doubt */
    SOURCE_MISSING,
    SOURCE_FILE,
};

struct source {
    struct stamps stamps;
    struct version version; /* of this file and these contents, the same in every member */
    uint64_t viewpoint;
    struct binding binding;
    bool may_copy;
    char path[PATH_MAX]; /* with no links in it */
};

/* Fills `source` for a file. */
enum source_kind source_find(const char *path, struct source *source);

#endif
