/* The ways to start a child that run no fork handlers. */
#include "recording/run_member.h"
#include "runtime/forks.h"
#include "watch/opens.h"
#include "watch/wrap.h"

#include <sched.h>
#include <stdarg.h>

WRAP(_Fork, (event_forking(), children_note_started()), SUCCEEDED ? forks_enter_child() : (void)0)

static void after_spawn(bool started, const char *path, pid_t child, const void *actions)
{
    run_member_cease_to_expect(started ? NULL : path);
    if (started) {
        children_note_started();
        writable_hand_to_spawned(child, actions);
    }
    event_barrier();
}

/* Older programs ask for these with another meaning. exports.map sends them straight to libc. */
#define SPAWNS(name)                                                                               \
    WRAP(name, pid_t child = 0; a = a ? a : (long)&child;                                          \
         (event_forking(), run_member_expect((char *)b)),                                          \
         after_spawn(SUCCEEDED, (char *)b, *(pid_t *)a, (void *)c))

SPAWNS(posix_spawn)
SPAWNS(posix_spawnp)

/* libc will open it in the child, where no wrapper reaches. */
static void before_child_opens(const void *actions, const char *path, int flags)
{
    BEGIN_CHANGE;
    if (opens_changes_file(flags)) {
        CHANGING(APPEND, AT_FDCWD, path, 0);
    }
    writable_add_opened(actions, &change);
}

WRAP(posix_spawn_file_actions_addopen, before_child_opens((void *)a, (char *)c, (int)d), (void)0)
WRAP(posix_spawn_file_actions_adddup2,
     (event_descriptor_needed((int)b), writable_add_duplicated((void *)a, (int)b)), (void)0)
WRAP(posix_spawn_file_actions_destroy, writable_drop_actions((void *)a), (void)0)

EXPORT int clone(int (*function)(void *), void *stack, int flags, void *argument, ...)
{
    va_list rest;
    va_start(rest, argument);
    pid_t *parent_tid = va_arg(rest, pid_t *);
    void *tls = va_arg(rest, void *);
    pid_t *child_tid = va_arg(rest, pid_t *);
    va_end(rest);
    if (!(flags & CLONE_THREAD)) {
        event_forking();
    }
    if ((flags & (CLONE_VM | CLONE_THREAD)) == CLONE_VM) {
        forks_lend_memory(!(flags & CLONE_VFORK));
        if (!(flags & CLONE_VFORK)) {
            event_unseen_channel();
        }
    }
    /* The child will see another world than the one in which its answers were remembered. */
    if (!(flags & CLONE_THREAD) &&
        flags & (CLONE_NEWUSER | CLONE_NEWNS | CLONE_NEWNET | CLONE_NEWUTS | CLONE_FS)) {
        event_viewpoint_changed(false);
    }
    return WITH_BARRIER(REAL(clone)(function, stack, flags, argument, parent_tid, tls, child_tid));
}

/* Called by the vfork of vfork_x86_64.S, which then jumps to the result. */
void *forks_prepare_vfork(void);

void *forks_prepare_vfork(void)
{
    event_forking();
    children_note_started();
    forks_lend_memory(false);
    return REAL_AS(void *, "vfork");
}
