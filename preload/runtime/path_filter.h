/* SACACHE_PATHS and SACACHE_EXCLUDE. A file is judged by where it really is. */
#ifndef SACACHE_RUNTIME_PATH_FILTER_H
#define SACACHE_RUNTIME_PATH_FILTER_H

#include <stdbool.h>

/* Whether either is set. */
bool path_filter_is_on(void);

/* `path` is absolute, with no links and no dots in it. */
bool path_filter_admits(const char *path);

/* Says no where the kernel cannot tell the descriptor's path. */
bool path_filter_admits_descriptor(int fd);

#endif
