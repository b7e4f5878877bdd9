/* The way from a copy back to its file. Each returns a descriptor with O_CLOEXEC, or minus the
 * error. */
#ifndef SACACHE_STABLE_REOPEN_H
#define SACACHE_STABLE_REOPEN_H

#include "stable/open_files.h"

/* -ENOENT if its path leads to it no longer. */
long reopen_original(const struct open_file *file, int copy);

/* With all descriptors taken, the soft limit is raised for a moment if the hard one allows. */
long reopen_path(const char *path, int flags);

#endif
