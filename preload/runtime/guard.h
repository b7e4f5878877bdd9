/*
 * The guard surrounds all code that takes a lock. It turns away a signal handler that comes back
 * in, frees the thread's locks if it leaves by a jump or a cancellation, and keeps errno.
 */
#ifndef SACACHE_RUNTIME_GUARD_H
#define SACACHE_RUNTIME_GUARD_H

#include "cache/lock.h"

#include <errno.h>
#include <pthread.h>

/*
 * glibc's older kind of cleanup handler. Unlike pthread_cleanup_push it costs no setjmp, and
 * longjmp runs it too. glibc protects its own locks with it.
 */
void _pthread_cleanup_push(struct _pthread_cleanup_buffer *buffer, void (*routine)(void *),
                           void *argument);
void _pthread_cleanup_pop(struct _pthread_cleanup_buffer *buffer, int execute);

struct guard {
    struct _pthread_cleanup_buffer cleanup;
    int saved_errno;
};

extern THREAD_LOCAL volatile bool guard_held;

void guard_abandon(void *unused);

/* `guard` is on the caller's stack. If this returns false, do without and do not leave. */
static inline bool guard_enter(struct guard *guard)
{
    if (guard_held) {
        return false;
    }
    guard->saved_errno = errno;
    _pthread_cleanup_push(&guard->cleanup, guard_abandon, NULL);
    guard_held = true;
    atomic_signal_fence(memory_order_seq_cst);
    return true;
}

static inline void guard_leave(struct guard *guard)
{
    atomic_signal_fence(memory_order_seq_cst);
    guard_held = false;
    _pthread_cleanup_pop(&guard->cleanup, 0);
    errno = guard->saved_errno;
}

/* The guard and one lock together. */
static inline bool guard_lock(struct guard *guard, struct lock *lock)
{
    if (!guard_enter(guard)) {
        return false;
    }
    if (!lock_acquire(lock)) {
        guard_leave(guard);
        return false;
    }
    return true;
}

static inline void guard_unlock(struct guard *guard, struct lock *lock)
{
    lock_release(lock);
    guard_leave(guard);
}

/* Frees every lock that `owner` will never release. */
void guard_recover(uint32_t owner);

#endif
