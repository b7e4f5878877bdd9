/* Calls that change where the process looks from: its folder, user, root, mounts and watches. */
#include "paths/edits.h"
#include "runtime/real.h"

#include <fts.h>
#include <ftw.h>
#include <grp.h>
#include <linux/capability.h>
#include <sched.h>
#include <sys/fanotify.h>
#include <sys/fsuid.h>
#include <sys/inotify.h>
#include <sys/mount.h>
#include <unistd.h>

/* glibc defines these, and declares them nowhere or only in its later versions. */
int capset(cap_user_header_t header, cap_user_data_t data);
int pivot_root(const char *root, const char *old);
struct mount_attr;
int mount_setattr(int folder, const char *path, unsigned flags, struct mount_attr *to, size_t size);
int move_mount(int here, const char *from, int there, const char *to, unsigned flags);
int fsconfig(int fd, unsigned command, const char *key, const void *value, int number);

#define WRAP_FOLDER(...) WRAP_NOTING(edits_note(&edits.folder), __VA_ARGS__)
#define WRAP_USER(...) WRAP_NOTING(edits_note_identity(false), int, __VA_ARGS__)
#define WRAP_MOUNTS(...) WRAP_NOTING(edits_note_mounts(false), int, __VA_ARGS__)
#define WRAP_THREAD_USER(...) WRAP_NOTING(edits_note_identity(true), int, __VA_ARGS__)
#define WRAP_THREAD_MOUNTS(...) WRAP_NOTING(edits_note_mounts(true), int, __VA_ARGS__)

typedef const char *string;

WRAP_FOLDER(int, chdir, (string path), (path))
WRAP_FOLDER(int, fchdir, (int fd), (fd))

WRAP_USER(setuid, (uid_t user), (user))
WRAP_USER(seteuid, (uid_t user), (user))
WRAP_USER(setreuid, (uid_t real, uid_t effective), (real, effective))
WRAP_USER(setresuid, (uid_t real, uid_t effective, uid_t saved), (real, effective, saved))
WRAP_USER(setgid, (gid_t group), (group))
WRAP_USER(setegid, (gid_t group), (group))
WRAP_USER(setregid, (gid_t real, gid_t effective), (real, effective))
WRAP_USER(setresgid, (gid_t real, gid_t effective, gid_t saved), (real, effective, saved))
WRAP_USER(setgroups, (size_t count, const gid_t *groups), (count, groups))
WRAP_USER(initgroups, (string user, gid_t group), (user, group))
WRAP_THREAD_USER(setfsuid, (uid_t user), (user))
WRAP_THREAD_USER(setfsgid, (gid_t group), (group))
WRAP_THREAD_USER(capset, (cap_user_header_t header, cap_user_data_t data), (header, data))

WRAP_MOUNTS(chroot, (string path), (path))
WRAP_MOUNTS(pivot_root, (string root, string old), (root, old))
WRAP_MOUNTS(mount, (string source, string path, string type, unsigned long flags, const void *data),
            (source, path, type, flags, data))
WRAP_MOUNTS(umount, (string path), (path))
WRAP_MOUNTS(umount2, (string path, int flags), (path, flags))
WRAP_MOUNTS(move_mount, (int here, string from, int there, string to, unsigned flags),
            (here, from, there, to, flags))
WRAP_MOUNTS(mount_setattr,
            (int folder, string path, unsigned flags, struct mount_attr *to, size_t size),
            (folder, path, flags, to, size))
WRAP_MOUNTS(fsconfig, (int fd, unsigned command, string key, const void *value, int number),
            (fd, command, key, value, number))
WRAP_THREAD_MOUNTS(unshare, (int flags), (flags))
WRAP_THREAD_MOUNTS(setns, (int fd, int kinds), (fd, kinds))

/* A program that is told of each change looks at once, and is not told again. */
WRAP_NOTING(edits_note_watch(), int, inotify_add_watch, (int fd, string path, uint32_t events),
            (fd, path, events))
WRAP_NOTING(edits_note_watch(), int, fanotify_mark,
            (int fd, unsigned flags, uint64_t events, int folder, string path),
            (fd, flags, events, folder, path))

/* The walkers of trees change the folder from inside libc. */
/* NOLINTBEGIN(bugprone-macro-parentheses): these are types */
#define WRAP_WALKERS(bits, tree, entry, visitor)                                                   \
    WRAP_FOLDER(entry *, fts##bits##_read, (tree * walk), (walk))                                  \
    WRAP_FOLDER(entry *, fts##bits##_children, (tree * walk, int flags), (walk, flags))            \
    WRAP_FOLDER(int, fts##bits##_close, (tree * walk), (walk))                                     \
    EXPORT int nftw##bits(string path, visitor visit, int descriptors, int flags)                  \
    {                                                                                              \
        unsigned wanders = (flags & FTW_CHDIR) != 0;                                               \
        edits.wanderers += wanders;                                                                \
        int result = REAL(nftw##bits)(path, visit, descriptors, flags);                            \
        edits.folder += wanders;                                                                   \
        edits.wanderers -= wanders;                                                                \
        return result;                                                                             \
    }
/* NOLINTEND(bugprone-macro-parentheses) */

WRAP_WALKERS(, FTS, FTSENT, __nftw_func_t)
WRAP_WALKERS(64, FTS64, FTSENT64, __nftw64_func_t)
