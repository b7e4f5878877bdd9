/* The copies of libraries, which are files in the store. */
#ifndef SACACHE_LIBRARIES_COPIES_H
#define SACACHE_LIBRARIES_COPIES_H

#include "libraries/source.h"

struct copy {
    struct stamps stamps;
    char path[PATH_MAX];
};

/* Finds the copy, or asks for one. Returns false if the real file is to be loaded. */
bool copies_provide(const struct source *source, struct copy *copy);

#endif
