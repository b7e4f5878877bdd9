/* The generations, and their ageing by SACACHE_TTL. */
#include "watch/generations.h"

#include "runtime/lazy.h"

struct generations generations;
LARGE _Atomic uint64_t generations_last_write[WRITE_SLOTS];

static _Atomic int64_t period_deadline;

int64_t ttl_deadline(int64_t now)
{
    if (settings.ttl > INT64_MAX / 2) {
        return INT64_MAX;
    }
    /* The coarse clock may show the deadline a tick late. */
    int64_t lag = settings.ttl < 4 * CLOCK_TICK_MAX ? 0 : CLOCK_TICK_MAX;
    return now + (int64_t)settings.ttl - lag;
}

uint64_t generations_period(void)
{
    if (!settings.ttl) {
        return 0;
    }
    int64_t now = ttl_now();
    if (now >= atomic_load_explicit(&period_deadline, memory_order_acquire)) {
        /* In this order, nobody sees the new deadline with the old period. */
        generations.period++;
        period_deadline = ttl_deadline(now);
    }
    return atomic_load_explicit(&generations.period, memory_order_acquire);
}
