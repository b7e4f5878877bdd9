/* Calls that change names or attributes. */
#include "watch/wrap.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/socket.h>

/* After a failure the path may be a bad pointer. */
#define NAME(folder, path)                                                                         \
    event_name_changed((int)(folder), SUCCEEDED ? (const char *)(path) : NULL)
#define CHANGES_NAMES(name, names) WRAP(name, event_name_changed(AT_FDCWD, NULL), names)
#define MAKES_NAME(name) WRAP_AROUND(name, event_name_changed(AT_FDCWD, NULL))
#define CHANGES_ATTRIBUTES(name) WRAP_AROUND(name, event_attributes_changed())

/* Any address that is taken can serve as a lock. */
static void note_bind(bool understood, const struct sockaddr *address)
{
    if (understood && address && address->sa_family == AF_UNIX) {
        event_name_changed(AT_FDCWD, NULL);
    }
    event_told();
}

WRAP_AFTER(bind, note_bind(SUCCEEDED || errno == EADDRINUSE, (const struct sockaddr *)b))

CHANGES_NAMES(unlink, NAME(AT_FDCWD, a))
CHANGES_NAMES(remove, NAME(AT_FDCWD, a))
CHANGES_NAMES(unlinkat, NAME(a, b))
CHANGES_NAMES(rename, (NAME(AT_FDCWD, a), NAME(AT_FDCWD, b)))
CHANGES_NAMES(renameat, (NAME(a, b), NAME(c, d)))
CHANGES_NAMES(renameat2, (NAME(a, b), NAME(c, d)))
CHANGES_NAMES(link, NAME(AT_FDCWD, b))
CHANGES_NAMES(linkat, NAME(c, d))
CHANGES_NAMES(symlink, NAME(AT_FDCWD, b))
CHANGES_NAMES(symlinkat, NAME(b, c))

/* clang-format off */
MAKES_NAME(rmdir) MAKES_NAME(mkdir) MAKES_NAME(mkdirat) MAKES_NAME(mkdtemp)
MAKES_NAME(mkfifo) MAKES_NAME(mkfifoat) MAKES_NAME(mknod) MAKES_NAME(mknodat)
MAKES_NAME(__xmknod) MAKES_NAME(__xmknodat)
MAKES_NAME(shm_unlink) MAKES_NAME(sem_unlink) MAKES_NAME(mq_open) MAKES_NAME(mq_unlink)

CHANGES_ATTRIBUTES(chmod) CHANGES_ATTRIBUTES(lchmod) CHANGES_ATTRIBUTES(fchmod)
CHANGES_ATTRIBUTES(fchmodat) CHANGES_ATTRIBUTES(chown) CHANGES_ATTRIBUTES(lchown)
CHANGES_ATTRIBUTES(fchown) CHANGES_ATTRIBUTES(fchownat)
CHANGES_ATTRIBUTES(utime) CHANGES_ATTRIBUTES(utimes) CHANGES_ATTRIBUTES(lutimes)
CHANGES_ATTRIBUTES(futimes) CHANGES_ATTRIBUTES(futimesat) CHANGES_ATTRIBUTES(futimens)
CHANGES_ATTRIBUTES(utimensat)

/* Access control lists are extended attributes, and any of those moves the ctime. */
CHANGES_ATTRIBUTES(setxattr) CHANGES_ATTRIBUTES(lsetxattr) CHANGES_ATTRIBUTES(fsetxattr)
CHANGES_ATTRIBUTES(removexattr) CHANGES_ATTRIBUTES(lremovexattr) CHANGES_ATTRIBUTES(fremovexattr)

/* It calls fopen from inside libc. */
WRAP_AFTER(setmntent, *(const char *)b == 'r' ? event_told() : event_name_changed(AT_FDCWD, NULL))

WRAP_AFTER(sem_open, event_unseen_channel(); if (b & O_CREAT) { event_name_changed(AT_FDCWD, NULL); })
