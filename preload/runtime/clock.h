/* Clocks in nanoseconds. The coarse ones need no system call on any machine, and lag by a tick. */
#ifndef SACACHE_RUNTIME_CLOCK_H
#define SACACHE_RUNTIME_CLOCK_H

#include <stdint.h>
#include <time.h>

#define MILLISECOND INT64_C(1000000)
#define SECOND INT64_C(1000000000)
#define CLOCK_TICK_MAX (10 * MILLISECOND)

/* Looked up past libc and any preloaded library, which may fake the time. */
extern int (*clock_source)(clockid_t clock, struct timespec *now);

static inline int64_t clock_read(clockid_t clock)
{
    struct timespec now;
    __atomic_load_n(&clock_source, __ATOMIC_RELAXED)(clock, &now);
    return now.tv_sec * SECOND + now.tv_nsec;
}

/* For less than a second. It is no cancellation point. */
void clock_nap(long nanoseconds);

static inline int64_t clock_coarse(void)
{
    return clock_read(CLOCK_MONOTONIC_COARSE);
}

#endif
