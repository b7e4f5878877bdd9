/* Calls that hand out a descriptor. */
#include "files/descriptors.h"
#include "files/opens.h"
#include "runtime/real.h"

#include <fcntl.h>
#include <stdarg.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <unistd.h>

#define WRAP_OPEN_WITH_MODE(name, folder, parameters, arguments)                                   \
    EXPORT int name parameters                                                                     \
    {                                                                                              \
        va_list rest;                                                                              \
        va_start(rest, flags);                                                                     \
        mode_t mode =                                                                              \
            flags & O_CREAT || (flags & O_TMPFILE) == O_TMPFILE ? va_arg(rest, mode_t) : 0;        \
        va_end(rest);                                                                              \
        return opens_note(CALL_REAL(name, arguments), folder, path, flags);                        \
    }

#define WRAP_OPEN(name, folder, flags, parameters, arguments)                                      \
    EXPORT int name parameters                                                                     \
    {                                                                                              \
        return opens_note(CALL_REAL(name, arguments), folder, path, flags);                        \
    }

#define NEW_TEMPORARY (O_RDWR | O_CREAT)

#define WRAP_OPENS(bits)                                                                           \
    WRAP_OPEN_WITH_MODE(open##bits, AT_FDCWD, (const char *path, int flags, ...),                  \
                        (path, flags, mode))                                                       \
    WRAP_OPEN_WITH_MODE(openat##bits, folder, (int folder, const char *path, int flags, ...),      \
                        (folder, path, flags, mode))                                               \
    WRAP_OPEN(__open##bits##_2, AT_FDCWD, flags, (const char *path, int flags), (path, flags))     \
    WRAP_OPEN(__openat##bits##_2, folder, flags, (int folder, const char *path, int flags),        \
              (folder, path, flags))                                                               \
    WRAP_OPEN(creat##bits, AT_FDCWD, O_WRONLY | O_CREAT | O_TRUNC,                                 \
              (const char *path, mode_t mode), (path, mode))                                       \
    WRAP_OPEN(mkstemp##bits, AT_FDCWD, NEW_TEMPORARY, (char *path), (path))                        \
    WRAP_OPEN(mkstemps##bits, AT_FDCWD, NEW_TEMPORARY, (char *path, int suffix), (path, suffix))   \
    WRAP_OPEN(mkostemp##bits, AT_FDCWD, NEW_TEMPORARY | (flags & O_DIRECT),                        \
              (char *path, int flags), (path, flags))                                              \
    WRAP_OPEN(mkostemps##bits, AT_FDCWD, NEW_TEMPORARY | (flags & O_DIRECT),                       \
              (char *path, int suffix, int flags), (path, suffix, flags))

WRAP_OPENS()
WRAP_OPENS(64)

EXPORT int open_by_handle_at(int mount, struct file_handle *handle, int flags)
{
    return opens_note(REAL(open_by_handle_at)(mount, handle, flags), AT_FDCWD, NULL, flags);
}

EXPORT int shm_open(const char *name, int flags, mode_t mode)
{
    return opens_note(REAL(shm_open)(name, flags, mode), AT_FDCWD, "/dev/shm/.", flags);
}

/* The hint spares a server one system call for each connection. */
#define WRAP_CREATOR(name, hints, parameters, arguments)                                           \
    EXPORT int name parameters                                                                     \
    {                                                                                              \
        return descriptor_created(CALL_REAL(name, arguments), hints);                              \
    }

WRAP_CREATOR(dup, 0, (int fd), (fd))
WRAP_CREATOR(memfd_create, 0, (const char *name, unsigned flags), (name, flags))
WRAP_CREATOR(eventfd, HINT_NOT_A_FILE, (unsigned count, int flags), (count, flags))
WRAP_CREATOR(socket, HINT_NOT_A_FILE, (int domain, int type, int protocol),
             (domain, type, protocol))
WRAP_CREATOR(accept, HINT_NOT_A_FILE, (int fd, __SOCKADDR_ARG peer, socklen_t *size),
             (fd, peer, size))
WRAP_CREATOR(accept4, HINT_NOT_A_FILE, (int fd, __SOCKADDR_ARG peer, socklen_t *size, int flags),
             (fd, peer, size, flags))

static int note_pair(int result, const int ends[2])
{
    if (result == 0) {
        descriptor_created(ends[0], HINT_NOT_A_FILE);
        descriptor_created(ends[1], HINT_NOT_A_FILE);
    }
    return result;
}

EXPORT int pipe(int ends[2])
{
    return note_pair(REAL(pipe)(ends), ends);
}

EXPORT int pipe2(int ends[2], int flags)
{
    return note_pair(REAL(pipe2)(ends, flags), ends);
}

EXPORT int socketpair(int domain, int type, int protocol, int ends[2])
{
    return note_pair(REAL(socketpair)(domain, type, protocol, ends), ends);
}
