/* Calls that hand out a descriptor. */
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

int opens_note(int fd, int folder, const char *path, int flags)
{
    if (path && (flags & (O_CREAT | O_TRUNC) || (flags & O_ACCMODE) != O_RDONLY) &&
        (fd >= 0 || errno != EFAULT)) {
        event_name_changed(folder, path);
    }
    descriptor_created(fd, hints_of(flags));
    event_told();
    if (fd >= 0 && flags & O_TRUNC) {
        event_written(fd);
    }
    return fd;
}

#define OPENS(name, folder, path, flags)                                                           \
    WRAP_AFTER(name, opens_note((int)result, (int)(folder), (const char *)(path), (int)(flags)))

#define NEW_TEMPORARY (O_RDWR | O_CREAT)

#define OPENS_OF_WIDTH(bits)                                                                       \
    OPENS(open##bits, AT_FDCWD, a, b)                                                              \
    OPENS(openat##bits, a, b, c)                                                                   \
    OPENS(__open##bits##_2, AT_FDCWD, a, b)                                                        \
    OPENS(__openat##bits##_2, a, b, c)                                                             \
    OPENS(creat##bits, AT_FDCWD, a, O_WRONLY | O_CREAT | O_TRUNC)                                  \
    OPENS(mkstemp##bits, AT_FDCWD, a, NEW_TEMPORARY)                                               \
    OPENS(mkstemps##bits, AT_FDCWD, a, NEW_TEMPORARY)                                              \
    OPENS(mkostemp##bits, AT_FDCWD, a, NEW_TEMPORARY | (b & O_DIRECT))                             \
    OPENS(mkostemps##bits, AT_FDCWD, a, NEW_TEMPORARY | (c & O_DIRECT))

OPENS_OF_WIDTH()
OPENS_OF_WIDTH(64)
OPENS(open_by_handle_at, AT_FDCWD, NULL, c)
OPENS(shm_open, AT_FDCWD, "/dev/shm/.", b)

static long openat2_by_number(int folder, const char *path, const uint64_t *how, size_t size)
{
    return REAL_AS(long (*)(long, ...), "syscall")(__NR_openat2, folder, path, how, size);
}

/* glibc has it since 2.43. A program that finds ours by dlsym on an older one must be able to use
 * it. */
EXPORT int wrapped_openat2(int folder, const char *path, const uint64_t *how,
                           size_t size) __asm__("openat2");

int wrapped_openat2(int folder, const char *path, const uint64_t *how, size_t size)
{
    __typeof__(&openat2_by_number) real = REAL_AS(__typeof__(real), "openat2");
    int fd = (int)(real_exists(real) ? real : openat2_by_number)(folder, path, how, size);
    return opens_note_how(fd, folder, path, how);
}

int opens_note_how(int fd, int folder, const char *path, const uint64_t *how)
{
    /* After a failure `how`, which begins with the flags, may be a bad pointer. */
    bool readable = fd >= 0 || errno == EEXIST || errno == ENOENT;
    return opens_note(fd, folder, readable ? path : NULL, readable ? (int)*how : 0);
}

/* The hint spares a server one system call for each connection. */
#define CREATES(name, hints) WRAP_AFTER(name, descriptor_created((int)result, hints))
#define ACCEPTS(name)                                                                              \
    WRAP_AFTER(name, (descriptor_created((int)result, HINT_NOT_A_FILE), event_told()))

CREATES(dup, 0)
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
