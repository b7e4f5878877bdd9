/* Waiting for a lock, for a bounded time. */
#include "cache/lock.h"

#include <errno.h>
#include <sched.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

enum {
    SPINS = 2000,
    YIELDS = 8,
    NAPS = 300,
    NAP_NANOSECONDS = 50000,
};

THREAD_LOCAL uint32_t lock_thread_id;

uint32_t lock_assign_thread_id(void)
{
    static _Atomic uint64_t assigned;
    lock_thread_id = (uint32_t)(atomic_fetch_add(&assigned, 1) % (LOCK_ANY_OWNER - 1)) + 1;
    return lock_thread_id;
}

static void back_off(int attempt)
{
    if (attempt < SPINS) {
        return;
    }
    int saved_errno = errno;
    if (attempt < SPINS + YIELDS) {
        sched_yield();
    } else {
        /* Not nanosleep, which is a cancellation point. */
        struct timespec nap = {.tv_nsec = NAP_NANOSECONDS};
        syscall(SYS_clock_nanosleep, CLOCK_MONOTONIC, 0, &nap, NULL);
    }
    errno = saved_errno;
}

bool lock_wait(struct lock *lock)
{
    for (int attempt = 0; attempt < SPINS + YIELDS + NAPS; attempt++) {
        uint32_t holder = atomic_load_explicit(&lock->owner, memory_order_relaxed);
        if (holder == lock_self()) {
            return false;
        }
        if (!holder && lock_try(lock)) {
            return true;
        }
        back_off(attempt);
    }
    return false;
}
