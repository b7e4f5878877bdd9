/* What follows from opening a file, by whichever call. */
#ifndef SACACHE_FILES_OPENS_H
#define SACACHE_FILES_OPENS_H

/* `fd` is the call's result, and is returned. `path` is NULL if there was none. */
int opens_note(int fd, int folder, const char *path, int flags);

#endif
