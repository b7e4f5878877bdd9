/* libc's syscall(), by which libuv closes descriptors, Qt reaps children and libaio does it all. */
#include "watch/descriptors.h"
#include "watch/opens.h"
#include "watch/wrap.h"

#include <fcntl.h>
#include <linux/aio_abi.h>
#include <signal.h>
#include <stdarg.h>
#include <unistd.h>

#ifndef __NR_landlock_restrict_self
#define __NR_landlock_restrict_self 446
#endif

static void note_submitted(struct iocb *const *requests, long count)
{
    for (long i = 0; i < count; i++) {
        if (requests[i]->aio_lio_opcode == IOCB_CMD_PWRITE ||
            requests[i]->aio_lio_opcode == IOCB_CMD_PWRITEV) {
            event_written_unseen((int)requests[i]->aio_fildes);
        }
    }
}

/* The kernel's struct sigaction begins with the handler, which then has no relay. */
static void note_action(void *const *action)
{
    if (action && *action != SIG_DFL && *action != SIG_IGN) {
        event_unseen_channel();
    }
}

/* Whatever is not known to be harmless is a barrier. */
static long note_call(struct change *change, long number, const long *words, long result)
{
    /* clang-format off */
    switch (number) {
    case __NR_futex: case __NR_gettid: case __NR_getpid: case __NR_getrandom: case __NR_getcpu:
    case __NR_clock_gettime: case __NR_membarrier:
        return result;
#ifdef __NR_open
    case __NR_open:
        opens_note(change, (int)result, AT_FDCWD, (const char *)words[0], (int)words[1]);
        break;
    case __NR_creat:
        opens_note(change, (int)result, AT_FDCWD, (const char *)words[0],
                   O_WRONLY | O_CREAT | O_TRUNC);
        break;
    case __NR_mkdir: case __NR_mknod: case __NR_link: case __NR_symlink: case __NR_unlink:
    case __NR_rmdir: case __NR_rename: case __NR_chmod: case __NR_chown: case __NR_lchown:
    case __NR_utime: case __NR_utimes: case __NR_futimesat:
#endif
    case __NR_mkdirat: case __NR_mknodat: case __NR_linkat: case __NR_symlinkat: case __NR_unlinkat:
    case __NR_renameat: case __NR_renameat2: case __NR_fchmod: case __NR_fchmodat:
    case __NR_fchmodat2: case __NR_fchown: case __NR_fchownat: case __NR_utimensat:
    case __NR_setxattr: case __NR_lsetxattr: case __NR_fsetxattr: case __NR_removexattr:
    case __NR_lremovexattr: case __NR_fremovexattr: case __NR_truncate:
        event_name_changed(AT_FDCWD, NULL);
        break;
    case __NR_openat:
        opens_note(change, (int)result, (int)words[0], (const char *)words[1], (int)words[2]);
        break;
    case __NR_openat2:
        opens_note_how(change, (int)result, (int)words[0], (const char *)words[1],
                       (uint64_t *)words[2]);
        break;
    case __NR_write: case __NR_writev: case __NR_pwrite64: case __NR_pwritev: case __NR_pwritev2:
    case __NR_ftruncate: case __NR_fallocate: case __NR_sendfile:
        event_written((int)words[0]);
        break;
    case __NR_splice: case __NR_copy_file_range:
        event_written((int)words[2]);
        break;
    case __NR_io_submit:
        note_submitted((struct iocb *const *)words[2], result);
        break;
    case __NR_fcntl:
        result = controls_note_fcntl((int)result, (int)words[0], (int)words[1], words[2]);
        break;
#ifdef __NR_dup2
    case __NR_dup2:
#endif
    case __NR_dup: case __NR_dup3:
        event_writable(descriptor_created((int)result, 0));
        break;
    case __NR_wait4:
        event_waited((pid_t)result, (pid_t)words[0] == -1);
        break;
    case __NR_waitid:
        waits_note_info(result, words[0], (const void *)words[2]);
        break;
    case __NR_flock: case __NR_semop: case __NR_semtimedop:
        event_synchronized();
        break;
    case __NR_mmap:
        mappings_note(result, words[2], words[3], (int)words[4]);
        break;
    case __NR_shmat: case __NR_io_setup: case __NR_io_uring_setup: case __NR_io_uring_enter:
        if (result >= 0) {
            event_unseen_channel();
        }
        break;
    case __NR_rt_sigaction:
        note_action(result == 0 ? (void *const *)words[1] : NULL);
        break;
    case __NR_seccomp: case __NR_prctl:
        event_confined();
        break;
    case __NR_chdir: case __NR_fchdir:
        event_cwd_changed();
        break;
    case __NR_pivot_root: case __NR_mount: case __NR_umount2: case __NR_move_mount:
    case __NR_mount_setattr: case __NR_fsconfig:
        event_mounts_changed();
        event_viewpoint_changed(true);
        break;
    case __NR_setuid: case __NR_setreuid: case __NR_setresuid: case __NR_setfsuid: case __NR_setgid:
    case __NR_setregid: case __NR_setresgid: case __NR_setfsgid: case __NR_setgroups:
    case __NR_capset: case __NR_chroot: case __NR_unshare: case __NR_setns:
    case __NR_landlock_restrict_self:
        event_viewpoint_changed(true);
        break;
    case __NR_clone: case __NR_clone3:
        if (result == 0) { /* the child, maybe in new namespaces */
            event_viewpoint_changed(true);
            children_enrol();
        }
        break;
    case __NR_inotify_add_watch: case __NR_fanotify_mark:
        event_watch_added();
        break;
    default:
        break;
    }
    /* clang-format on */
    event_changed(change, result != -1);
    event_barrier();
    return result;
}

static struct closing begin_closing(long number, const long *words)
{
    switch (number) {
    case __NR_close:
        return descriptor_begin_closing((int)words[0]);
    case __NR_close_range:
        return descriptors_begin_closing((unsigned)words[0], (unsigned)words[1]);
#ifdef __NR_dup2
    case __NR_dup2:
#endif
    case __NR_dup3:
        return descriptors_begin_closing((unsigned)words[1], (unsigned)words[1]);
    default:
        return descriptor_begin_closing(-1);
    }
}

EXPORT long syscall(long number, ...)
{
    va_list rest;
    long words[6];
    va_start(rest, number);
    for (int i = 0; i < 6; i++) {
        words[i] = va_arg(rest, long);
    }
    va_end(rest);

    BEGIN_CHANGE;
    if (changes_matter()) {
        syscalls_before(&change, number, words);
    }
    struct closing closing = begin_closing(number, words);
    long result = REAL(syscall)(number, words[0], words[1], words[2], words[3], words[4], words[5]);
    descriptors_end_closing(closing);
    return note_call(&change, number, words, result);
}
