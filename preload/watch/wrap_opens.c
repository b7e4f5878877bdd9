/* Calls that hand out a descriptor. Those that a stable folder can answer are in opens/. */
#include "watch/descriptors.h"
#include "watch/opens.h"
#include "watch/wrap.h"

#include <errno.h>
#include <fcntl.h>

static unsigned hints_of(int flags)
{
    int access = flags & O_ACCMODE;
    if (flags & (O_PATH | O_DIRECT) || (access != O_RDONLY && access != O_RDWR)) {
        return 0;
    }
    return access == O_RDONLY ? HINT_PLAIN_READS | HINT_READ_ONLY : HINT_PLAIN_READS;
}

static enum change_kind kind_of_open(int flags)
{
    if (flags & O_CREAT && flags & O_EXCL) {
        return CHANGE_NEW_NAME;
    }
    return flags & O_APPEND && !(flags & O_TRUNC) ? CHANGE_APPEND : CHANGE_OVERWRITE;
}

void opens_begin_change(struct change *change, int folder, const char *path, int flags)
{
    int at_flags = flags & O_NOFOLLOW ? AT_SYMLINK_NOFOLLOW : 0;
    if ((flags & O_TMPFILE) != O_TMPFILE && !changes_lie_outside(folder, path, at_flags)) {
        event_changing(change, kind_of_open(flags), folder, path, at_flags);
    }
}

int opens_note(struct change *change, int fd, int folder, const char *path, int flags)
{
    bool changes = opens_changes_file(flags);
    if (path && changes && (fd >= 0 || errno != EFAULT)) {
        event_name_changed(folder, path);
    }
    activity_note();
    descriptor_created(fd, hints_of(flags));
    event_barrier();
    if (fd >= 0 && changes && changes_matter()) {
        event_writable(fd);
        if (flags & O_CREAT && !changes_cover(change, fd)) {
            changes_note_created(fd);
        }
    }
    if (fd >= 0 && flags & O_TRUNC) {
        event_written(fd);
    }
    event_changed(change, fd >= 0);
    return fd;
}

#define OPENS(name, folder, path, flags)                                                           \
    WRAP(name, struct change change;                                                               \
         opens_begin(&change, folder, (const char *)(path), (int)(flags)),                         \
         opens_note(&change, (int)result, folder, (const char *)(path), (int)(flags)))

#define NEW_TEMPORARY (O_RDWR | O_CREAT | O_EXCL)

#define OPENS_OF_WIDTH(bits)                                                                       \
    OPENS(creat##bits, AT_FDCWD, a, O_WRONLY | O_CREAT | O_TRUNC)                                  \
    OPENS(mkstemp##bits, AT_FDCWD, a, NEW_TEMPORARY)                                               \
    OPENS(mkstemps##bits, AT_FDCWD, a, NEW_TEMPORARY)                                              \
    OPENS(mkostemp##bits, AT_FDCWD, a, NEW_TEMPORARY | (b & O_DIRECT))                             \
    OPENS(mkostemps##bits, AT_FDCWD, a, NEW_TEMPORARY | (c & O_DIRECT))

OPENS_OF_WIDTH()
OPENS_OF_WIDTH(64)
OPENS(open_by_handle_at, AT_FDCWD, NULL, c)

/* Its name is no path. */
WRAP(shm_open, BEGIN_CHANGE, opens_note(&change, (int)result, AT_FDCWD, "/dev/shm/.", (int)b))

WRAP(openat2, struct change change;
     opens_begin_how(&change, (int)a, (const char *)b, (const uint64_t *)c),
     opens_note_how(&change, (int)result, (int)a, (const char *)b, (const uint64_t *)c))

void opens_begin_how(struct change *change, int folder, const char *path, const uint64_t *how)
{
    opens_begin(change, folder, path, changes_matter() && how ? (int)*how : 0);
}

int opens_note_how(struct change *change, int fd, int folder, const char *path, const uint64_t *how)
{
    /* After a failure `how`, which begins with the flags, may be a bad pointer. */
    bool readable = fd >= 0 || errno == EEXIST || errno == ENOENT;
    return opens_note(change, fd, folder, readable ? path : NULL, readable ? (int)*how : 0);
}

/* The hint spares a server one system call for each connection. */
#define CREATES(name, hints) WRAP_AFTER(name, descriptor_created((int)result, hints))
#define ACCEPTS(name)                                                                              \
    WRAP_AFTER(name, (descriptor_created((int)result, HINT_NOT_A_FILE), event_barrier()))

WRAP(dup, event_descriptor_needed((int)a), event_writable(descriptor_created((int)result, 0)))
CREATES(memfd_create, 0)
CREATES(eventfd, HINT_NOT_A_FILE)
CREATES(socket, HINT_NOT_A_FILE)
ACCEPTS(accept)
ACCEPTS(accept4)

static void note_pair(bool made, const int ends[2])
{
    for (int i = 0; made && i < 2; i++) {
        descriptor_created(ends[i], HINT_NOT_A_FILE);
    }
}

WRAP_AFTER(pipe, note_pair(SUCCEEDED, (const int *)a))
WRAP_AFTER(pipe2, note_pair(SUCCEEDED, (const int *)a))
WRAP_AFTER(socketpair, note_pair(SUCCEEDED, (const int *)d))
