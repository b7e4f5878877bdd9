/* Calls that change a file or a name, or lock a file. No folder that holds one is called stable. */
#include "descriptors.h"
#include "paths.h"

#include <fcntl.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>

/* Also inside a lookup of a user or a host, unlike what is MEASURED. */
#define NOTED(name, note)                                                                          \
    WRAP_AFTER(                                                                                    \
        name, if (profile) { note; })

static void note_change(bool succeeded, long folder, long path)
{
    staleness.names++;
    staleness.barriers++;
    if (succeeded) {
        paths_mark((int)folder, path ? (const char *)path : "", PATH_WRITTEN);
    }
}

#define CHANGES_AT(name, folder, path) NOTED(name, note_change(SUCCEEDED, folder, path))
#define CHANGES(name, path) CHANGES_AT(name, AT_FDCWD, path)
#define CHANGES_OPEN(name) CHANGES_AT(name, a, 0)
#define MOVES(name, old_folder, old, folder, path)                                                 \
    NOTED(name, (note_change(SUCCEEDED, old_folder, old), note_change(SUCCEEDED, folder, path)))

/* clang-format off */
CHANGES(unlink, a) CHANGES(remove, a) CHANGES(rmdir, a) CHANGES_AT(unlinkat, a, b)
CHANGES(mkdir, a) CHANGES(mkfifo, a) CHANGES(mknod, a) CHANGES(__xmknod, b) CHANGES(symlink, b)
CHANGES_AT(mkdirat, a, b) CHANGES_AT(mkfifoat, a, b) CHANGES_AT(mknodat, a, b)
CHANGES_AT(__xmknodat, b, c) CHANGES_AT(symlinkat, b, c)
MOVES(rename, AT_FDCWD, a, AT_FDCWD, b) MOVES(renameat, a, b, c, d) MOVES(renameat2, a, b, c, d)
MOVES(link, AT_FDCWD, a, AT_FDCWD, b) MOVES(linkat, a, b, c, d)

CHANGES(truncate, a) CHANGES(truncate64, a)
CHANGES(chmod, a) CHANGES(lchmod, a) CHANGES_AT(fchmodat, a, b) CHANGES_OPEN(fchmod)
CHANGES(chown, a) CHANGES(lchown, a) CHANGES_AT(fchownat, a, b) CHANGES_OPEN(fchown)
CHANGES(utime, a) CHANGES(utimes, a) CHANGES(lutimes, a) CHANGES_AT(futimesat, a, b)
CHANGES_AT(utimensat, a, b) CHANGES_OPEN(futimes) CHANGES_OPEN(futimens)
CHANGES(setxattr, a) CHANGES(lsetxattr, a) CHANGES_OPEN(fsetxattr)
CHANGES(removexattr, a) CHANGES(lremovexattr, a) CHANGES_OPEN(fremovexattr)
    /* clang-format on */

    NOTED(mkdtemp, note_change(result != 0, AT_FDCWD, a))

        static void note_bind(const struct sockaddr_un *address, socklen_t size)
{
    struct {
        struct sockaddr_un address;
        char end;
    } copy = {0};
    memcpy(&copy.address, address, size < sizeof copy.address ? size : sizeof copy.address);
    if (copy.address.sun_family == AF_UNIX && copy.address.sun_path[0]) {
        note_change(true, AT_FDCWD, (long)copy.address.sun_path);
    }
}

NOTED(
    bind, if (SUCCEEDED) { note_bind((const struct sockaddr_un *)b, (socklen_t)c); })

/* A write to anything but a file may have waited for its reader. */
static void note_write(long result, int fd)
{
    const struct descriptor *descriptor = result >= 0 ? descriptors_examine(fd) : NULL;
    struct path_record *record = descriptor ? descriptor->path : NULL;
    if (record && descriptor->is_file) {
        record->flags |= PATH_WRITTEN;
        record->written_at = clock_read(CLOCK_MONOTONIC);
    } else {
        staleness.barriers++;
    }
}

#define WRITES(name, fd) NOTED(name, note_write(result, (int)(fd)))

/* clang-format off */
WRITES(write, a) WRITES(writev, a) WRITES(pwrite, a) WRITES(pwrite64, a) WRITES(pwritev, a)
WRITES(pwritev64, a) WRITES(pwritev2, a) WRITES(pwritev64v2, a) WRITES(sendfile, a)
WRITES(sendfile64, a) WRITES(splice, c) WRITES(copy_file_range, c)
    /* clang-format on */

    NOTED(ftruncate, note_write((int)result, (int)a))
        NOTED(ftruncate64, note_write((int)result, (int)a))

    /* Whoever locks a file expects that others may write it. */
    static void note_lock(int fd)
{
    staleness.period++;
    staleness.barriers++;
    paths_mark(fd, "", PATH_LOCKED);
}

static void note_fcntl(int fd, int command)
{
    if (command == F_GETLK || command == F_SETLK || command == F_SETLKW || command == F_OFD_GETLK ||
        command == F_OFD_SETLK || command == F_OFD_SETLKW) {
        note_lock(fd);
    }
}

NOTED(flock, note_lock((int)a))
NOTED(lockf, note_lock((int)a))
NOTED(lockf64, note_lock((int)a))
NOTED(fcntl, note_fcntl((int)a, (int)b))
NOTED(fcntl64, note_fcntl((int)a, (int)b))
