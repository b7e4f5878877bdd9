/*
 * A lock that names its owner and is never waited for without bound. The owner may be stopped by
 * a signal, or gone after a jump or a fork; a cache can always do without.
 */
#ifndef SACACHE_CACHE_LOCK_H
#define SACACHE_CACHE_LOCK_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

#define THREAD_LOCAL _Thread_local __attribute__((tls_model("initial-exec")))

/* Any thread but the calling one, which is the only one alive in the child of a fork. */
#define LOCK_ANY_OWNER UINT32_MAX

struct lock {
    _Atomic uint32_t owner; /* 0 when free */
};

extern THREAD_LOCAL uint32_t lock_thread_id;

uint32_t lock_assign_thread_id(void);
bool lock_wait(struct lock *lock);

static inline uint32_t lock_self(void)
{
    return lock_thread_id ? lock_thread_id : lock_assign_thread_id();
}

static inline bool lock_try(struct lock *lock)
{
    uint32_t unowned = 0;
    return atomic_compare_exchange_strong_explicit(&lock->owner, &unowned, lock_self(),
                                                   memory_order_acquire, memory_order_relaxed);
}

/* Gives up after some tens of milliseconds, or at once if this thread is the owner. */
static inline bool lock_acquire(struct lock *lock)
{
    return lock_try(lock) || lock_wait(lock);
}

static inline void lock_release(struct lock *lock)
{
    atomic_store_explicit(&lock->owner, 0, memory_order_release);
}

static inline bool lock_is_held_by(struct lock *lock, uint32_t owner)
{
    uint32_t holder = atomic_load_explicit(&lock->owner, memory_order_relaxed);
    return holder && (owner == LOCK_ANY_OWNER ? holder != lock_thread_id : holder == owner);
}

/* For a lock whose data is sound after every single store. */
static inline void lock_recover(struct lock *lock, uint32_t owner)
{
    if (lock_is_held_by(lock, owner)) {
        lock_release(lock);
    }
}

/* Keeps stores in the order written, as a signal handler or the child of a fork will see them. */
static inline void keep_store_order(void)
{
    atomic_thread_fence(memory_order_release);
}

#endif
