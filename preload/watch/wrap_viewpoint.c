/*
 * Calls that change where the process looks from: its folder, user, mounts, services and watches.
 */
#include "recording/run_member.h"
#include "watch/wrap.h"

#include <ftw.h>
#include <sys/prctl.h>

#define CHANGES_CWD(name) WRAP_AROUND(name, event_cwd_changed())
#define CHANGES_VIEW(name) WRAP_AROUND(name, event_viewpoint_changed(false))
#define CHANGES_USER(name, user)                                                                   \
    WRAP(name, (run_member_admit_user((uid_t)(user)), event_viewpoint_changed(false)),             \
         event_viewpoint_changed(false))
#define CHANGES_MOUNTS(name) WRAP_AROUND(name, event_mounts_changed())
#define CHANGES_THREAD_VIEW(name) WRAP_AROUND(name, event_viewpoint_changed(true))
#define CHANGES_SERVICES(name) WRAP_AROUND(name, event_services_changed())

static void note_walk(long flags, int step)
{
    if (flags & FTW_CHDIR) {
        generations.cwd_walks += step > 0;
        event_cwd_changed();
        generations.cwd_walks -= step < 0;
    }
    event_barrier();
}

WRAP(prctl, (int)a == PR_SET_SECCOMP ? event_confined() : (void)0, (void)0)

/* The walkers of trees change the folder from inside libc. */
WRAP(nftw, note_walk(d, 1), note_walk(d, -1))
WRAP(nftw64, note_walk(d, 1), note_walk(d, -1))

/* clang-format off */
CHANGES_CWD(fts_read) CHANGES_CWD(fts_children) CHANGES_CWD(fts_close)
CHANGES_CWD(fts64_read) CHANGES_CWD(fts64_children) CHANGES_CWD(fts64_close)
CHANGES_CWD(chdir) CHANGES_CWD(fchdir)

CHANGES_USER(setuid, a) CHANGES_USER(seteuid, a) CHANGES_USER(setreuid, b)
CHANGES_USER(setresuid, b)
CHANGES_VIEW(setgid) CHANGES_VIEW(setegid) CHANGES_VIEW(setregid) CHANGES_VIEW(setresgid)
CHANGES_VIEW(setgroups) CHANGES_VIEW(initgroups)
CHANGES_VIEW(chroot) CHANGES_MOUNTS(pivot_root) CHANGES_MOUNTS(mount) CHANGES_MOUNTS(umount)
CHANGES_MOUNTS(umount2) CHANGES_MOUNTS(move_mount) CHANGES_MOUNTS(mount_setattr)
CHANGES_MOUNTS(fsconfig)
CHANGES_THREAD_VIEW(setfsuid) CHANGES_THREAD_VIEW(setfsgid) CHANGES_THREAD_VIEW(capset)
CHANGES_THREAD_VIEW(unshare) CHANGES_THREAD_VIEW(setns)

/* Programs call the first two when the network has changed. */
CHANGES_SERVICES(__res_init) CHANGES_SERVICES(__res_ninit) CHANGES_SERVICES(__nss_configure_lookup)
CHANGES_SERVICES(sethostname) CHANGES_SERVICES(setdomainname)

WRAP_AROUND(inotify_add_watch, event_watch_added()) WRAP_AROUND(fanotify_mark, event_watch_added())
