/* What follows from opening a file, by whichever call. */
#ifndef SACACHE_WATCH_OPENS_H
#define SACACHE_WATCH_OPENS_H

#include <stdint.h>

/* `fd` is the call's result, and is returned. `path` is NULL if there was none. */
int opens_note(int fd, int folder, const char *path, int flags);

/* The same for openat2. */
int opens_note_how(int fd, int folder, const char *path, const uint64_t *how);

#endif
