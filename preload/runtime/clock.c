/* Finds the clock in the vDSO, and sleeps. */
#include "runtime/clock.h"

#include "compat/architecture.h"
#include "runtime/real.h"
#include "runtime/symbols.h"

static int ask_kernel(clockid_t clock, struct timespec *now)
{
    return (int)KERNEL(clock_gettime, clock, now);
}

static int find_source(clockid_t clock, struct timespec *now)
{
    __typeof__(clock_source) source = symbols_search(symbols_first_object(), VDSO_CLOCK_GETTIME);
    source = source ? source : ask_kernel;
    __atomic_store_n(&clock_source, source, __ATOMIC_RELAXED);
    return source(clock, now);
}

int (*clock_source)(clockid_t clock, struct timespec *now) = find_source;

void clock_nap(long nanoseconds)
{
    KERNEL(clock_nanosleep, CLOCK_MONOTONIC, 0, &(struct timespec){.tv_nsec = nanoseconds});
}
