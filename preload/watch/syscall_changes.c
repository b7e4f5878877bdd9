/* What stable folders must be told before a call that is made through syscall(). */
#include "stable/mapping.h"
#include "watch/opens.h"
#include "watch/wrap.h"

/* clang-format off */

static void before_edit(struct change *into, long number, const long *words)
{
    struct change change = *into;
    long a = words[0], b = words[1], c = words[2], d = words[3], e = words[4];
    switch (number) {
#ifdef __NR_open
    case __NR_mkdir: CHANGING(NEW_FOLDER, AT_FDCWD, a, 0); break;
    case __NR_mknod: CHANGING(NEW_NAME, AT_FDCWD, a, 0); break;
    case __NR_symlink: CHANGING(NEW_NAME, AT_FDCWD, b, 0); break;
    case __NR_unlink: case __NR_rmdir: CHANGING(NAME, AT_FDCWD, a, 0); break;
    case __NR_chmod: case __NR_chown: CHANGING(ACCESS, AT_FDCWD, a, 0); break;
    case __NR_lchown: CHANGING(ACCESS, AT_FDCWD, a, AT_SYMLINK_NOFOLLOW); break;
    case __NR_utime: case __NR_utimes: CHANGING(STATE, AT_FDCWD, a, 0); break;
    case __NR_futimesat: CHANGING(STATE, a, OR_DESCRIPTOR(b), 0); break;
    case __NR_link:
        CHANGING(STATE, AT_FDCWD, a, AT_SYMLINK_NOFOLLOW);
        CHANGING(NEW_NAME, AT_FDCWD, b, 0);
        break;
    case __NR_rename:
        CHANGING(NAME, AT_FDCWD, a, 0);
        CHANGING(REPLACE, AT_FDCWD, b, 0);
        break;
#endif
    case __NR_mkdirat: CHANGING(NEW_FOLDER, a, b, 0); break;
    case __NR_mknodat: CHANGING(NEW_NAME, a, b, 0); break;
    case __NR_symlinkat: CHANGING(NEW_NAME, b, c, 0); break;
    case __NR_unlinkat: CHANGING(NAME, a, b, 0); break;
    case __NR_fchmodat: CHANGING(ACCESS, a, b, 0); break;
    case __NR_fchmodat2: CHANGING(ACCESS, a, b, d); break;
    case __NR_fchownat: CHANGING(ACCESS, a, b, e); break;
    case __NR_utimensat: CHANGING(STATE, a, OR_DESCRIPTOR(b), d); break;
    case __NR_truncate: CHANGING(STATE, AT_FDCWD, a, 0); break;
    case __NR_setxattr: case __NR_removexattr: CHANGING(ACCESS, AT_FDCWD, a, 0); break;
    case __NR_lsetxattr: case __NR_lremovexattr:
        CHANGING(ACCESS, AT_FDCWD, a, AT_SYMLINK_NOFOLLOW);
        break;
    case __NR_fchmod: case __NR_fchown: case __NR_fsetxattr: case __NR_fremovexattr:
        CHANGING(ACCESS, a, "", 0);
        break;
    case __NR_linkat:
        CHANGING(STATE, a, b, LINKAT_FLAGS(e));
        CHANGING(NEW_NAME, c, d, 0);
        break;
    case __NR_renameat: case __NR_renameat2:
        CHANGING(NAME, a, b, 0);
        CHANGING(REPLACE, c, d, 0);
        break;
    default:
        /* For all we know its first argument is a descriptor. To restore a copy does no harm. */
        event_descriptor_needed((int)a);
        break;
    }
    *into = change;
}

void syscalls_before(struct change *change, long number, const long *words)
{
    int fd = (int)words[0];
    switch (number) {
    case __NR_close: case __NR_futex: case __NR_gettid: case __NR_getpid: case __NR_getrandom:
        break;
#ifdef __NR_open
    case __NR_open:
        opens_begin(change, AT_FDCWD, (const char *)words[0], (int)words[1]);
        break;
    case __NR_creat:
        opens_begin(change, AT_FDCWD, (const char *)words[0], O_WRONLY | O_CREAT | O_TRUNC);
        break;
    case __NR_fork:
#endif
    case __NR_clone: case __NR_clone3: case __NR_sendfile:
    case __NR_sendmmsg: case __NR_io_submit: case __NR_io_uring_enter: case __NR_setuid:
    case __NR_setreuid: case __NR_setresuid: case __NR_chroot: case __NR_setns:
    case __NR_unshare:
        event_forking();
        break;
    case __NR_execve: case __NR_execveat:
        event_forking();
        event_executing();
        break;
    case __NR_setrlimit: case __NR_prlimit64:
        event_limit_changed(number == __NR_setrlimit ? fd : words[2] ? (int)words[1] : -1);
        break;
    case __NR_openat:
        opens_begin(change, fd, (const char *)words[1], (int)words[2]);
        break;
    case __NR_openat2:
        opens_begin_how(change, fd, (const char *)words[1], (const uint64_t *)words[2]);
        break;
    case __NR_flock: event_locking(fd, false); break;
    case __NR_fcntl: controls_before_fcntl(fd, (int)words[1]); break;
    case __NR_ioctl: controls_before_ioctl(change, fd, (unsigned)words[1], words[2]); break;
    case __NR_mmap: mapping_prepare_descriptor((int)words[2], (int)words[3], (int)words[4]); break;
    case __NR_sendmsg: messages_before_send((const void *)words[1]); break;
    case __NR_bind: edits_before_bind(change, (const void *)words[1], (unsigned)words[2]); break;
    default: before_edit(change, number, words); break;
    }
}
