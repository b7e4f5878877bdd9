/*
 * What can happen to a process, and what each event makes stale. The wrap_*.c files say which calls
 * are which event. Any may come from a signal handler or the child of a vfork; all keep errno.
 */
#ifndef SACACHE_WATCH_EVENTS_H
#define SACACHE_WATCH_EVENTS_H

#include "runtime/activity.h"
#include "runtime/forks.h"
#include "stable/changes.h"
#include "stable/children.h"
#include "stable/lookup.h"
#include "stable/mapped_files.h"
#include "stable/open_files.h"
#include "stable/rehearsal.h"
#include "stable/viewpoint.h"
#include "stable/writable.h"
#include "watch/address_limit.h"
#include "watch/descriptors.h"
#include "watch/file_writes.h"
#include "watch/generations.h"

#include <errno.h>
#include <sys/resource.h>

__attribute__((cold)) void event_raise_barrier(void);

/*
 * The barrier. The kernel has told the process something that another may have meant it to learn:
 * it returned from a wait, got data or a signal, or saw a name, a status or a file's own bytes.
 * No read hits until its file has been checked again. With no check since the last, it is one load.
 */
static inline void event_barrier(void)
{
    atomic_thread_fence(memory_order_acquire); /* after whatever the kernel loaded to tell us */
    if (generations.barrier % 2 == 0) {
        event_raise_barrier();
    }
}

/* The same after a real call, whose result it passes on. */
#define WITH_BARRIER(call)                                                                         \
    (__extension__({                                                                               \
        __auto_type barrier_result_ = (call);                                                      \
        event_barrier();                                                                           \
        barrier_result_;                                                                           \
    }))

/* One of its signal handlers is about to run. */
static inline void event_signalled(void)
{
    generations.must_not_load = true;
    event_barrier();
}

/* It is limiting what it may do or reach. */
static inline void event_confined(void)
{
    generations.must_not_load = true;
}

/* It tried a lock, or reaped a child. Paths, users and hosts are looked up anew as well. */
static inline void event_synchronized(void)
{
    activity_note();
    generations.period++;
    event_barrier();
}

/*
 * A wait has returned `child`: 0 if none was ready, and -1 if it failed. If that was no member,
 * every binding is in doubt. With SIGCHLD ignored, a failure is how it reports that all have ended.
 */
static inline void event_waited(pid_t child, bool for_any)
{
    if (child > 0) {
        children_note_ended(child);
    } else if (child < 0 && errno == ECHILD) {
        children_note_lost(for_any);
    }
    child ? event_synchronized() : event_barrier();
}

/* It is changing one of its limits, or just has. */
static inline void event_limit_changed(int resource)
{
    if (resource == RLIMIT_NOFILE && stable_is_on()) {
        open_files_forget_limit();
    } else if (resource == RLIMIT_AS || resource == RLIMIT_DATA) {
        address_limit_changed();
    }
}

/* It shares memory with another process or with the kernel. Every read is checked from now on. */
static inline void event_unseen_channel(void)
{
    generations.unseen_channel = true;
    event_barrier();
}

/* It has a shared mapping of a copy. Each barrier now looks whether the real file has changed. */
void event_copy_shared(void);

/* It is about to use the descriptor for more than reading. A copy gives way to the real file. */
static inline void event_descriptor_needed(int fd)
{
    open_files_restore(fd);
}

/* It is about to start a process, which may inherit any descriptor. */
static inline void event_forking(void)
{
    open_files_restore_all();
}

/* It is about to run another program, which knows nothing of the copies that it would inherit. */
static inline void event_executing(void)
{
    if (open_files_any()) {
        open_files_restore_range(0, OPEN_FILES_MAX, true);
    }
    if (trust.counters) {
        mapped_files_finish();
        writable_hand_to_exec();
        children_leave_by_exec();
    }
}

/* It is about to try a lock. The file is checked again, and after a POSIX lock no longer copied. */
static inline void event_locking(int fd, bool is_posix)
{
    if (stable_is_on()) {
        is_posix ? open_files_note_lock(fd) : open_files_expect_writers(fd);
        mapped_files_expect_writers(fd);
    }
    if (profiling_is_on()) {
        rehearsal_note_lock(fd);
    }
}

/* The descriptor may be open for writing. If so, no member caches the file until it is closed. */
static inline void event_writable(int fd)
{
    if (changes_matter()) {
        file_writes_hold(fd);
    }
}

/* It goes where we cannot follow it. A file open for writing is held until we end. */
static inline void event_descriptor_escapes(int fd)
{
    if (changes_matter()) {
        open_files_restore(fd);
        writable_hold_for_life(fd);
    }
}

/* It is writing to the descriptor, or just has. A pipe that takes data has told of its reader. */
ALWAYS_INLINE void event_written(int fd)
{
    activity_note();
    if (descriptor_is_no_file(fd)) {
        event_barrier();
        return;
    }
    event_writable(fd);
    if (file_writes_matter() && !file_writes_note(file_identity_of(fd))) {
        event_barrier();
    }
}

/* It may change the file with no call, by a mapping or by AIO. The file is not cached again. */
static inline void event_written_unseen(int fd)
{
    event_descriptor_escapes(fd);
    file_writes_give_up(file_identity_of(fd));
}

/*
 * It is about to change a name or a file, which may be in some member's stable folder. No member
 * caches what that affects until event_changed, which invalidates it unless the call was refused.
 */
static inline void event_changing(struct change *change, enum change_kind kind, int folder,
                                  const char *path, int flags)
{
    if (changes_matter()) {
        changes_add(change, kind, folder, path, flags);
    }
}

static inline void event_changed(struct change *change, bool succeeded)
{
    if (UNLIKELY(change->count)) {
        changes_end(change, succeeded ? 0 : errno);
    }
}

/* It changed a mode, an owner or a time, or tried to. Every path is looked up anew. */
static inline void event_attributes_changed(void)
{
    generations.names++;
    event_barrier();
}

/* It changed what a name service can reach, or how that is set up. */
static inline void event_services_changed(void)
{
    generations.services++;
}

/*
 * It made, renamed, removed or opened for writing a name, which may be a lock. A failure counts,
 * with no path: after mkdir has met somebody else's folder, stat must find it.
 */
static inline void event_name_changed(int folder, const char *path)
{
    event_attributes_changed();
    if (path && file_writes_note_service_file(folder, path)) {
        event_services_changed();
    }
}

static inline void event_cwd_changed(void)
{
    generations.cwd++;
    if (stable_is_on()) {
        lookup_forget_cwd();
    }
    event_barrier();
}

/* It has another user, root, namespace or set of mounts; with `one_thread`, maybe only in part. */
static inline void event_viewpoint_changed(bool one_thread)
{
    if (one_thread) {
        generations.threads_differ = true;
    }
    if (stable_is_on()) {
        open_files_restore_all();
        mapped_files_restore(NULL);
        viewpoint_forget(one_thread && !forks_memory_is_borrowed());
    }
    event_confined();
    event_attributes_changed();
    event_services_changed();
    event_synchronized();
}

/* It mounted or unmounted something, for other members too. Every binding is in doubt. */
static inline void event_mounts_changed(void)
{
    event_viewpoint_changed(false);
    if (changes_matter()) {
        invalidation_doubt_all(trust.counters);
    }
}

/* A program that inotify tells of each change looks at once. Paths are never cached again. */
static inline void event_watch_added(void)
{
    generations.watches = true;
}

#endif
