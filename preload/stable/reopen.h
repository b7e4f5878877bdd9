/* From a copy back to its file. Each returns a descriptor with O_CLOEXEC, or minus the error. */
#ifndef SACACHE_STABLE_REOPEN_H
#define SACACHE_STABLE_REOPEN_H

#include "stable/open_files.h"

/* -ENOENT if its path leads to it no longer. */
long reopen_original(const struct open_file *file, int copy);

/* With all descriptors taken, a process of one thread raises its soft limit for a moment. */
long reopen_path(const char *path, int flags);

#endif
