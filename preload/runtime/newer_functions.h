/*
 * Functions that we export and an older glibc does not. A program that looks for one by dlsym or a
 * weak symbol, as Java does for fstatat64, finds ours and gives up its own fallback. So ours work.
 */
#ifndef SACACHE_RUNTIME_NEWER_FUNCTIONS_H
#define SACACHE_RUNTIME_NEWER_FUNCTIONS_H

#include "runtime/real.h"

#include <dirent.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

/* Each name, with the system call and the arguments that do its work. */
#define EACH_NEWER_CALL(X)                                                                         \
    X(stat, newfstatat, AT_FDCWD, a, b, 0)                                                         \
    X(stat64, newfstatat, AT_FDCWD, a, b, 0)                                                       \
    X(lstat, newfstatat, AT_FDCWD, a, b, AT_SYMLINK_NOFOLLOW)                                      \
    X(lstat64, newfstatat, AT_FDCWD, a, b, AT_SYMLINK_NOFOLLOW)                                    \
    X(fstat, fstat, a, b)                                                                          \
    X(fstat64, fstat, a, b)                                                                        \
    X(fstatat, newfstatat, a, b, c, d)                                                             \
    X(fstatat64, newfstatat, a, b, c, d)                                                           \
    X(mknod, mknodat, AT_FDCWD, a, b, c)                                                           \
    X(mknodat, mknodat, a, b, c, d)                                                                \
    X(getdents64, getdents64, a, b, c)                                                             \
    X(close_range, close_range, a, b, c)                                                           \
    X(execveat, execveat, a, b, c, d, e)                                                           \
    X(epoll_pwait2, epoll_pwait2, a, b, c, d, e, _NSIG / CHAR_BIT)                                 \
    X(pidfd_send_signal, pidfd_send_signal, a, b, c, d)                                            \
    X(tgkill, tgkill, a, b, c)                                                                     \
    X(fsconfig, fsconfig, a, b, c, d, e)                                                           \
    X(move_mount, move_mount, a, b, c, d, e)                                                       \
    X(mount_setattr, mount_setattr, a, b, c, d, e)                                                 \
    X(openat2, openat2, a, b, c, d)

#define DEFINE_NEWER_CALL(name, call, ...)                                                         \
    static long newer_##name(long a, long b, long c, long d, long e)                               \
    {                                                                                              \
        (void)c, (void)d, (void)e;                                                                 \
        return REAL(syscall)(__NR_##call, __VA_ARGS__);                                            \
    }

EACH_NEWER_CALL(DEFINE_NEWER_CALL)

/* False if /proc cannot list them. */
static bool close_listed_from(long lowest)
{
    long folder = KERNEL(openat, AT_FDCWD, "/proc/self/fd", O_RDONLY | O_CLOEXEC);
    _Alignas(struct dirent64) char entries[512];
    long size = 0;
    while ((size = KERNEL(getdents64, folder, entries, sizeof entries)) > 0) {
        for (long at = 0; at < size; at += ((struct dirent64 *)&entries[at])->d_reclen) {
            const char *name = &entries[at] + offsetof(struct dirent64, d_name);
            long fd = strtol(name, NULL, 10);
            if (name[0] != '.' && fd >= lowest && fd != folder) {
                KERNEL(close, fd);
            }
        }
    }
    KERNEL(close, folder);
    return size == 0;
}

static void newer_closefrom(int first)
{
    long lowest = first < 0 ? 0 : first;
    struct rlimit limit = {0};
    if (KERNEL(close_range, lowest, UINT_MAX, 0) < 0 && !close_listed_from(lowest)) {
        KERNEL(prlimit64, 0, RLIMIT_NOFILE, NULL, &limit);
        for (rlim_t fd = (rlim_t)lowest; fd < limit.rlim_max; fd++) {
            KERNEL(close, fd);
        }
    }
}

/* It runs the fork handlers, but so would the program's own fallback. */
static pid_t newer_fork(void)
{
    return REAL(fork)();
}

/* NULL for any other name. */
static void *newer_function_named(const char *name)
{
#define PICK_NEWER_CALL(each, ...) found = strcmp(name, #each) == 0 ? (void *)newer_##each : found;
    void *found = strcmp(name, "_Fork") == 0 ? (void *)newer_fork : NULL;
    PICK_NEWER_CALL(closefrom, )
    EACH_NEWER_CALL(PICK_NEWER_CALL)
    return found;
}

#endif
