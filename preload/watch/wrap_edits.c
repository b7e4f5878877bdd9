/* Calls that change names or attributes. */
#include "watch/wrap.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/socket.h>
#include <sys/un.h>

/* After a failure the path may be a bad pointer. */
#define NAMED(folder, path)                                                                        \
    event_name_changed((int)(folder), SUCCEEDED ? (const char *)(path) : NULL)
#define SOME_NAME event_name_changed(AT_FDCWD, NULL)
#define CHANGES_NAMES(name, changes, names) WRAP_CHANGE(name, (SOME_NAME, changes), names)
#define MAKES_NAME(name, kind, folder, path)                                                       \
    CHANGES_NAMES(name, CHANGING(kind, folder, path, 0), SOME_NAME)
#define MAKES_HIDDEN_NAME(name) WRAP_AROUND(name, SOME_NAME)
#define CHANGES(name, kind, folder, path, flags)                                                   \
    WRAP_CHANGE(name, (event_attributes_changed(), CHANGING(kind, folder, path, flags)),           \
                event_attributes_changed())

/* By a path, by a path whose last link is not followed, and by a descriptor. */
#define CHANGES_THREE_WAYS(name, kind)                                                             \
    CHANGES(name, kind, AT_FDCWD, a, 0)                                                            \
    CHANGES(l##name, kind, AT_FDCWD, a, AT_SYMLINK_NOFOLLOW)                                       \
    CHANGES(f##name, kind, a, "", 0)

void edits_before_bind(struct change *change, const void *address, size_t size)
{
    const struct sockaddr_un *local = address;
    char path[sizeof local->sun_path + 1] = "";
    size_t start = offsetof(struct sockaddr_un, sun_path);
    if (changes_matter() && local && size > start && size <= sizeof *local &&
        local->sun_family == AF_UNIX && local->sun_path[0]) {
        memcpy(path, local->sun_path, size - start);
        event_changing(change, CHANGE_NEW_NAME, AT_FDCWD, path, 0);
        change->path = NULL; /* it ends here */
    }
}

/* Any address that is taken can serve as a lock. */
static void note_bind(bool understood, const struct sockaddr *address)
{
    if (understood && address && address->sa_family == AF_UNIX) {
        SOME_NAME;
    }
    event_barrier();
}

WRAP_CHANGE(bind, edits_before_bind(&change, (void *)b, (socklen_t)c),
            note_bind(SUCCEEDED || errno == EADDRINUSE, (const struct sockaddr *)b))

#define REMOVES(name, folder, path)                                                                \
    CHANGES_NAMES(name, CHANGING(NAME, folder, path, 0), NAMED(folder, path))
#define RENAMES(name, folder, path, new_folder, new_path)                                          \
    CHANGES_NAMES(name,                                                                            \
                  (CHANGING(NAME, folder, path, 0), CHANGING(REPLACE, new_folder, new_path, 0)),   \
                  (NAMED(folder, path), NAMED(new_folder, new_path)))
#define LINKS(name, source, folder, path)                                                          \
    CHANGES_NAMES(name, (source, CHANGING(NEW_NAME, folder, path, 0)), NAMED(folder, path))

REMOVES(unlink, AT_FDCWD, a)
REMOVES(remove, AT_FDCWD, a)
REMOVES(unlinkat, a, b)
RENAMES(rename, AT_FDCWD, a, AT_FDCWD, b)
RENAMES(renameat, a, b, c, d)
RENAMES(renameat2, a, b, c, d)
LINKS(link, CHANGING(STATE, AT_FDCWD, a, AT_SYMLINK_NOFOLLOW), AT_FDCWD, b)
LINKS(linkat, CHANGING(STATE, a, b, LINKAT_FLAGS(e)), c, d)
LINKS(symlink, (void)0, AT_FDCWD, b)
LINKS(symlinkat, (void)0, b, c)

/* Its name is known only afterwards. */
static void note_new_folder(const char *path)
{
    BEGIN_CHANGE;
    CHANGING(NAME, AT_FDCWD, path, 0);
    event_changed(&change, true);
    SOME_NAME;
}

WRAP(mkdtemp, BEGIN_CHANGE;
     (SOME_NAME, CHANGING(NEW_NAME, AT_FDCWD, a, 0)),
     (note_new_folder((const char *)result), event_changed(&change, result != 0)))

/* clang-format off */
MAKES_NAME(rmdir, NAME, AT_FDCWD, a)
MAKES_NAME(mkdir, NEW_FOLDER, AT_FDCWD, a) MAKES_NAME(mkdirat, NEW_FOLDER, a, b)
MAKES_NAME(mkfifo, NEW_NAME, AT_FDCWD, a) MAKES_NAME(mkfifoat, NEW_NAME, a, b)
MAKES_NAME(mknod, NEW_NAME, AT_FDCWD, a) MAKES_NAME(mknodat, NEW_NAME, a, b)
MAKES_NAME(__xmknod, NEW_NAME, AT_FDCWD, b) MAKES_NAME(__xmknodat, NEW_NAME, b, c)
MAKES_HIDDEN_NAME(shm_unlink) MAKES_HIDDEN_NAME(sem_unlink)
MAKES_HIDDEN_NAME(mq_open) MAKES_HIDDEN_NAME(mq_unlink)

CHANGES_THREE_WAYS(chmod, ACCESS) CHANGES(fchmodat, ACCESS, a, b, d)
CHANGES_THREE_WAYS(chown, ACCESS) CHANGES(fchownat, ACCESS, a, b, e)
CHANGES_THREE_WAYS(utimes, STATE) CHANGES(utime, STATE, AT_FDCWD, a, 0)
CHANGES(futimens, STATE, a, "", 0) CHANGES(futimesat, STATE, a, OR_DESCRIPTOR(b), 0)
CHANGES(utimensat, STATE, a, OR_DESCRIPTOR(b), d)

/* Access control lists are extended attributes, and any of those moves the ctime. */
CHANGES_THREE_WAYS(setxattr, ACCESS) CHANGES_THREE_WAYS(removexattr, ACCESS)

/* These write utmp, wtmp or /etc/hostid from inside libc. */
#define WRITES_IN_LIBC(name) WRAP_AROUND(name, event_attributes_changed())
WRITES_IN_LIBC(pututline) WRITES_IN_LIBC(pututxline) WRITES_IN_LIBC(updwtmp)
WRITES_IN_LIBC(updwtmpx) WRITES_IN_LIBC(logwtmp) WRITES_IN_LIBC(sethostid)

WRAP_AFTER(sem_open, event_unseen_channel(); if (b & O_CREAT) { SOME_NAME; })
