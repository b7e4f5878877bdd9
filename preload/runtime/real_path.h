/* Where a file really is: the absolute path, with no links, that /proc gives for it. */
#ifndef SACACHE_RUNTIME_REAL_PATH_H
#define SACACHE_RUNTIME_REAL_PATH_H

#include <stdbool.h>
#include <stddef.h>

struct descriptor_link {
    char path[40];
};

/* The name under /proc by which a descriptor can be opened anew. */
struct descriptor_link descriptor_link(int fd);

/* Its length; 0 if it has none, or that does not fit. A file that was removed has its last. */
size_t real_path_of_descriptor(int fd, char *to, size_t room, bool *removed);

/* Of a file that is still there. `flags` are those of fstatat; "" stands for the descriptor. */
bool real_path_of(int folder, const char *path, int flags, char *to, size_t room);

#endif
