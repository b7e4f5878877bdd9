/* The copies of libraries, which are files in memory beside the shared table. */
#ifndef SACACHE_LIBRARIES_COPIES_H
#define SACACHE_LIBRARIES_COPIES_H

#include "libraries/source.h"

/* From a module's start. Returns false if there can be no copies. */
bool copies_start(void);

struct copy {
    struct stamps stamps;
    char path[PATH_MAX];
};

/* Finds the copy, or makes it. Returns false if the real file is to be loaded. */
bool copies_provide(const struct source *source, struct copy *copy);

#endif
