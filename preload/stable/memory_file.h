/* Files in memory that hold the bytes of a file in a stable folder. All of this keeps errno. */
#ifndef SACACHE_STABLE_MEMORY_FILE_H
#define SACACHE_STABLE_MEMORY_FILE_H

#include <stdbool.h>
#include <stddef.h>

/* If not, to write that much would raise SIGXFSZ. */
bool memory_file_may_hold(size_t size);

/* A sealed memfd, named after `path` for whoever looks into /proc. Minus the error if it cannot. */
int memory_file_make(const char *path, const char *bytes, size_t size, bool close_on_exec);

#endif
