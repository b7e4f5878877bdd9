/* What follows from opening a file, by whichever call. */
#ifndef SACACHE_WATCH_OPENS_H
#define SACACHE_WATCH_OPENS_H

#include "watch/events.h"

#include <fcntl.h>
#include <stdio.h>

static inline bool opens_changes_file(int flags)
{
    return (flags & (O_CREAT | O_TRUNC) || (flags & O_ACCMODE) != O_RDONLY) && !(flags & O_PATH);
}

void opens_begin_change(struct change *change, int folder, const char *path, int flags);

/* Before the call. `change` needs no clearing. `path` is NULL if there is none. */
static inline void opens_begin(struct change *change, int folder, const char *path, int flags)
{
    change->count = 0;
    if (changes_matter() && opens_changes_file(flags)) {
        opens_begin_change(change, folder, path, flags);
    }
}

/* After it. `fd` is its result, and is returned. */
int opens_note(struct change *change, int fd, int folder, const char *path, int flags);

/* The same two for openat2. */
void opens_begin_how(struct change *change, int folder, const char *path, const uint64_t *how);
int opens_note_how(struct change *change, int fd, int folder, const char *path,
                   const uint64_t *how);

/* The flags for which a mode of fopen stands, but for O_CLOEXEC and O_EXCL. */
int opens_flags_of_mode(const char *mode);

/* -1 for NULL. Keeps errno. */
int opens_descriptor_of(FILE *stream);

#endif
