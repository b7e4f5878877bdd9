/* Every call that changes a file's contents. */
#include "files/changes.h"
#include "files/descriptors.h"
#include "runtime/module.h"
#include "runtime/real.h"

#include <aio.h>
#include <execinfo.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/sendfile.h>
#include <sys/uio.h>
#include <unistd.h>

/* The file written is the parameter `fd`. */
#define WRAP_WRITE(type, name, parameters, arguments)                                              \
    EXPORT type name parameters                                                                    \
    {                                                                                              \
        changes_note_write(fd);                                                                    \
        type result = CALL_REAL(name, arguments);                                                  \
        changes_note_write(fd);                                                                    \
        return result;                                                                             \
    }

#define WRAP_WRITE_AND_64(type, name, parameters, arguments)                                       \
    WRAP_WRITE(type, name, parameters, arguments)                                                  \
    WRAP_WRITE(type, name##64, parameters, arguments)

typedef const struct iovec *vector;

WRAP_WRITE(ssize_t, write, (int fd, const void *from, size_t size), (fd, from, size))
WRAP_WRITE(ssize_t, writev, (int fd, vector parts, int count), (fd, parts, count))
WRAP_WRITE_AND_64(ssize_t, pwrite, (int fd, const void *from, size_t size, off_t offset),
                  (fd, from, size, offset))
WRAP_WRITE_AND_64(ssize_t, pwritev, (int fd, vector parts, int count, off_t offset),
                  (fd, parts, count, offset))
WRAP_WRITE(ssize_t, pwritev2, (int fd, vector parts, int count, off_t offset, int flags),
           (fd, parts, count, offset, flags))
WRAP_WRITE(ssize_t, pwritev64v2, (int fd, vector parts, int count, off_t offset, int flags),
           (fd, parts, count, offset, flags))
WRAP_WRITE_AND_64(int, ftruncate, (int fd, off_t size), (fd, size))
WRAP_WRITE_AND_64(int, fallocate, (int fd, int mode, off_t offset, off_t size),
                  (fd, mode, offset, size))
WRAP_WRITE_AND_64(int, posix_fallocate, (int fd, off_t offset, off_t size), (fd, offset, size))
WRAP_WRITE_AND_64(ssize_t, sendfile, (int fd, int from, off_t *offset, size_t size),
                  (fd, from, offset, size))
WRAP_WRITE(ssize_t, splice,
           (int from, off64_t *from_at, int fd, off64_t *at, size_t size, unsigned flags),
           (from, from_at, fd, at, size, flags))
WRAP_WRITE(ssize_t, copy_file_range,
           (int from, off64_t *from_at, int fd, off64_t *at, size_t size, unsigned flags),
           (from, from_at, fd, at, size, flags))
WRAP_WRITE(int, vdprintf, (int fd, const char *format, va_list rest), (fd, format, rest))
WRAP_WRITE(int, __vdprintf_chk, (int fd, int level, const char *format, va_list rest),
           (fd, level, format, rest))

EXPORT int dprintf(int fd, const char *format, ...)
{
    va_list rest;
    va_start(rest, format);
    int result = vdprintf(fd, format, rest);
    va_end(rest);
    return result;
}

EXPORT int __dprintf_chk(int fd, int level, const char *format, ...)
{
    va_list rest;
    va_start(rest, format);
    int result = __vdprintf_chk(fd, level, format, rest);
    va_end(rest);
    return result;
}

EXPORT void backtrace_symbols_fd(void *const *addresses, int count, int fd)
{
    REAL(backtrace_symbols_fd)(addresses, count, fd);
    changes_note_write(fd);
}

#define WRAP_TRUNCATE(name)                                                                        \
    EXPORT int name(const char *path, off_t size)                                                  \
    {                                                                                              \
        int result = REAL(name)(path, size);                                                       \
        if (result == 0) {                                                                         \
            changes_note_write_by_path(path);                                                      \
        }                                                                                          \
        return result;                                                                             \
    }

WRAP_TRUNCATE(truncate)
WRAP_TRUNCATE(truncate64)

/* A mapping that is read-only now can be made writable later, if the descriptor allows it. */
static bool mapping_can_write(int protection, int flags, int fd)
{
    if (!(flags & MAP_SHARED) || flags & MAP_ANONYMOUS || fd < 0 || settings.disable) {
        return false;
    }
    struct descriptor *descriptor = descriptor_at(fd);
    if (descriptor && state_has_hint(descriptor_state(descriptor), HINT_READ_ONLY)) {
        return false;
    }
    return protection & PROT_WRITE || (KERNEL(fcntl, fd, F_GETFL) & O_ACCMODE) != O_RDONLY;
}

#define WRAP_MMAP(name)                                                                            \
    EXPORT void *name(void *address, size_t size, int protection, int flags, int fd, off_t offset) \
    {                                                                                              \
        void *mapping = REAL(name)(address, size, protection, flags, fd, offset);                  \
        if (mapping != MAP_FAILED && mapping_can_write(protection, flags, fd)) {                   \
            changes_note_unwatchable(fd);                                                          \
        }                                                                                          \
        return mapping;                                                                            \
    }

WRAP_MMAP(mmap)
WRAP_MMAP(mmap64)

/* libc's own threads do these writes, at a time that we never learn. */
/* NOLINTBEGIN(bugprone-macro-parentheses): `block` is a type */
#define WRAP_AIO(suffix, block)                                                                    \
    EXPORT int aio_write##suffix(block *request)                                                   \
    {                                                                                              \
        changes_note_unwatchable(request->aio_fildes);                                             \
        return REAL(aio_write##suffix)(request);                                                   \
    }                                                                                              \
    EXPORT int lio_listio##suffix(int mode, block *const list[], int count,                        \
                                  struct sigevent *event)                                          \
    {                                                                                              \
        for (int i = 0; i < count; i++) {                                                          \
            if (list[i] && list[i]->aio_lio_opcode == LIO_WRITE) {                                 \
                changes_note_unwatchable(list[i]->aio_fildes);                                     \
            }                                                                                      \
        }                                                                                          \
        return REAL(lio_listio##suffix)(mode, list, count, event);                                 \
    }
/* NOLINTEND(bugprone-macro-parentheses) */

WRAP_AIO(, struct aiocb)
WRAP_AIO(64, struct aiocb64)
