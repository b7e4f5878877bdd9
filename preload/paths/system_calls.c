#include "paths/system_calls.h"

#include "paths/edits.h"

#include <sys/syscall.h>

/* Newer than the headers of Debian 12. Such numbers are the same on every processor. */
#ifndef SYS_fchmodat2
#define SYS_fchmodat2 452
#endif

void system_calls_note(long number, long result)
{
    /* clang-format off */
    switch (number) {
    case SYS_open: case SYS_openat: case SYS_openat2: case SYS_creat: case SYS_mkdir:
    case SYS_mkdirat: case SYS_mknod: case SYS_mknodat: case SYS_link: case SYS_linkat:
    case SYS_symlink: case SYS_symlinkat: case SYS_unlink: case SYS_unlinkat: case SYS_rmdir:
    case SYS_rename: case SYS_renameat: case SYS_renameat2: case SYS_chmod: case SYS_fchmod:
    case SYS_fchmodat: case SYS_fchmodat2: case SYS_chown: case SYS_lchown: case SYS_fchown:
    case SYS_fchownat: case SYS_utime: case SYS_utimes: case SYS_futimesat: case SYS_utimensat:
    case SYS_setxattr: case SYS_lsetxattr: case SYS_fsetxattr: case SYS_removexattr:
    case SYS_lremovexattr: case SYS_fremovexattr: case SYS_truncate: case SYS_ftruncate:
    case SYS_fallocate: case SYS_write: case SYS_writev: case SYS_pwrite64: case SYS_pwritev:
    case SYS_pwritev2: case SYS_sendfile: case SYS_splice: case SYS_copy_file_range:
        edits_note(&edits.names);
        break;
    case SYS_chdir: case SYS_fchdir:
        edits_note(&edits.folder);
        break;
    case SYS_setuid: case SYS_setreuid: case SYS_setresuid: case SYS_setfsuid: case SYS_setgid:
    case SYS_setregid: case SYS_setresgid: case SYS_setfsgid: case SYS_setgroups: case SYS_capset:
        edits_note_identity(true);
        break;
    case SYS_chroot: case SYS_pivot_root: case SYS_mount: case SYS_umount2: case SYS_move_mount:
    case SYS_mount_setattr: case SYS_fsconfig: case SYS_unshare: case SYS_setns:
        edits_note_mounts(true);
        break;
    case SYS_clone: case SYS_clone3:
        if (result == 0) { /* the child, maybe in new namespaces */
            edits_note_mounts(true);
        }
        break;
    case SYS_inotify_add_watch: case SYS_fanotify_mark:
        edits_note_watch();
        break;
    default:
        break;
    }
    /* clang-format on */
}
