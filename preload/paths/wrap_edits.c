/*
 * Calls that change names or attributes. A failure counts too: after mkdir has met somebody else's
 * folder, stat must find it. Each is noted beforehand as well, for a signal handler's sake.
 */
#include "paths/edits.h"
#include "runtime/real.h"

#include <errno.h>
#include <fcntl.h>
#include <mntent.h>
#include <semaphore.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <sys/xattr.h>
#include <unistd.h>
#include <utime.h>

/* Before glibc 2.33, programs called these for mknod and mknodat. */
int __xmknod(int version, const char *path, mode_t mode, dev_t *device);
int __xmknodat(int version, int folder, const char *path, mode_t mode, dev_t *device);

/* `made`, in the folder `at`, and `removed` are names or NULL. After a failure they may be bad
 * pointers. */
#define WRAP_NAMES(name, at, made, removed, parameters, arguments)                                 \
    EXPORT int name parameters                                                                     \
    {                                                                                              \
        edits_note(&edits.names);                                                                  \
        int result = CALL_REAL(name, arguments);                                                   \
        edits_note_name(at, result == 0 ? (made) : NULL);                                          \
        edits_note_name(at, result == 0 ? (removed) : NULL);                                       \
        return result;                                                                             \
    }

#define WRAP_EDIT(...) WRAP_NOTING(edits_note(&edits.names), int, __VA_ARGS__)

typedef const char *string;

WRAP_NAMES(unlink, AT_FDCWD, NULL, path, (string path), (path))
WRAP_NAMES(remove, AT_FDCWD, NULL, path, (string path), (path))
WRAP_NAMES(unlinkat, folder, NULL, path, (int folder, string path, int flags),
           (folder, path, flags))
WRAP_NAMES(rename, AT_FDCWD, to, from, (string from, string to), (from, to))
WRAP_NAMES(renameat, there, to, from, (int here, string from, int there, string to),
           (here, from, there, to))
WRAP_NAMES(renameat2, there, to, from,
           (int here, string from, int there, string to, unsigned flags),
           (here, from, there, to, flags))
WRAP_NAMES(link, AT_FDCWD, to, NULL, (string from, string to), (from, to))
WRAP_NAMES(linkat, there, to, NULL, (int here, string from, int there, string to, int flags),
           (here, from, there, to, flags))
WRAP_NAMES(symlink, AT_FDCWD, path, NULL, (string target, string path), (target, path))
WRAP_NAMES(symlinkat, folder, path, NULL, (string target, int folder, string path),
           (target, folder, path))

WRAP_EDIT(rmdir, (string path), (path))
WRAP_EDIT(mkdir, (string path, mode_t mode), (path, mode))
WRAP_EDIT(mkdirat, (int folder, string path, mode_t mode), (folder, path, mode))
WRAP_EDIT(mkfifo, (string path, mode_t mode), (path, mode))
WRAP_EDIT(mkfifoat, (int folder, string path, mode_t mode), (folder, path, mode))
WRAP_EDIT(mknod, (string path, mode_t mode, dev_t device), (path, mode, device))
WRAP_EDIT(mknodat, (int folder, string path, mode_t mode, dev_t device),
          (folder, path, mode, device))
WRAP_EDIT(__xmknod, (int version, string path, mode_t mode, dev_t *device),
          (version, path, mode, device))
WRAP_EDIT(__xmknodat, (int version, int folder, string path, mode_t mode, dev_t *device),
          (version, folder, path, mode, device))
WRAP_EDIT(shm_unlink, (string object), (object))
WRAP_EDIT(sem_unlink, (string object), (object))

WRAP_EDIT(chmod, (string path, mode_t mode), (path, mode))
WRAP_EDIT(lchmod, (string path, mode_t mode), (path, mode))
WRAP_EDIT(fchmod, (int fd, mode_t mode), (fd, mode))
WRAP_EDIT(fchmodat, (int folder, string path, mode_t mode, int flags), (folder, path, mode, flags))
WRAP_EDIT(chown, (string path, uid_t user, gid_t group), (path, user, group))
WRAP_EDIT(lchown, (string path, uid_t user, gid_t group), (path, user, group))
WRAP_EDIT(fchown, (int fd, uid_t user, gid_t group), (fd, user, group))
WRAP_EDIT(fchownat, (int folder, string path, uid_t user, gid_t group, int flags),
          (folder, path, user, group, flags))

WRAP_EDIT(utime, (string path, const struct utimbuf *times), (path, times))
WRAP_EDIT(utimes, (string path, const struct timeval times[2]), (path, times))
WRAP_EDIT(lutimes, (string path, const struct timeval times[2]), (path, times))
WRAP_EDIT(futimes, (int fd, const struct timeval times[2]), (fd, times))
WRAP_EDIT(futimesat, (int folder, string path, const struct timeval times[2]),
          (folder, path, times))
WRAP_EDIT(futimens, (int fd, const struct timespec times[2]), (fd, times))
WRAP_EDIT(utimensat, (int folder, string path, const struct timespec times[2], int flags),
          (folder, path, times, flags))

/* Access control lists are extended attributes, and any of those moves the ctime. */
#define WRAP_ATTRIBUTES(prefix, type)                                                              \
    WRAP_EDIT(prefix##setxattr,                                                                    \
              (type file, string key, const void *value, size_t size, int flags),                  \
              (file, key, value, size, flags))                                                     \
    WRAP_EDIT(prefix##removexattr, (type file, string key), (file, key))

WRAP_ATTRIBUTES(, string)
WRAP_ATTRIBUTES(l, string)
WRAP_ATTRIBUTES(f, int)

WRAP_NOTING(edits_note(&edits.names), char *, mkdtemp, (char *pattern), (pattern))

/* It calls fopen from inside libc. */
EXPORT FILE *setmntent(string path, string mode)
{
    FILE *stream = REAL(setmntent)(path, mode);
    if (mode[0] != 'r') {
        edits_note(&edits.names);
    }
    return stream;
}

EXPORT int bind(int fd, __CONST_SOCKADDR_ARG address, socklen_t size)
{
    int result = REAL(bind)(fd, address, size);
    const struct sockaddr *bound = address.__sockaddr__;
    if ((result == 0 || errno == EADDRINUSE) && bound && bound->sa_family == AF_UNIX) {
        edits_note(&edits.names);
    }
    return result;
}

EXPORT sem_t *sem_open(const char *object, int flags, ...)
{
    if (!(flags & O_CREAT)) {
        return REAL(sem_open)(object, flags);
    }
    va_list rest;
    va_start(rest, flags);
    mode_t mode = va_arg(rest, mode_t);
    unsigned value = va_arg(rest, unsigned);
    va_end(rest);
    sem_t *result = REAL(sem_open)(object, flags, mode, value);
    edits_note(&edits.names);
    return result;
}
