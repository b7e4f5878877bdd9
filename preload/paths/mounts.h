/* Which devices hold a file system that makes up its answers, as /proc does. */
#ifndef SACACHE_PATHS_MOUNTS_H
#define SACACHE_PATHS_MOUNTS_H

#include <stdbool.h>
#include <stdint.h>

/* Whether mounts_is_virtual can answer without asking the kernel. */
bool mounts_is_known(uint64_t device, uint64_t period);

/* `path` is no link, and lies on `device`. Asks the kernel once; yes if it will not say. */
bool mounts_is_virtual(uint64_t device, uint64_t period, int folder, const char *path,
                       char *room_for_a_path);

#endif
