#include "runtime/fresh.h"

_Atomic uint32_t fresh_file_epoch;

static _Atomic uint64_t period = 1;
static _Atomic int64_t period_deadline;

void fresh_barrier(void)
{
    atomic_fetch_add(&period, 1);
    fresh_recheck_files();
}

int64_t fresh_deadline(int64_t now)
{
    if (settings.ttl > INT64_MAX / 2) {
        return INT64_MAX;
    }
    /* The coarse clock may show the deadline a tick late. */
    int64_t lag = settings.ttl < 4 * CLOCK_TICK_MAX ? 0 : CLOCK_TICK_MAX;
    return now + (int64_t)settings.ttl - lag;
}

uint64_t fresh_period(void)
{
    if (!settings.ttl) {
        return 0;
    }
    int64_t now = fresh_now();
    if (now >= atomic_load_explicit(&period_deadline, memory_order_acquire)) {
        /* In this order, nobody sees the new deadline with the old period. */
        atomic_fetch_add(&period, 1);
        atomic_store(&period_deadline, fresh_deadline(now));
    }
    return atomic_load_explicit(&period, memory_order_acquire);
}
