/* An account's part of the run's counters, and the probes that tell what its hits save. */
#include "admission/meter.h"

#include "runtime/clock.h"

#include <errno.h>

enum {
    PROBE_STEP = 64,    /* probe k comes after k * k times this many hits of the whole run */
    HITS_PER_LOOK = 16, /* at whether one is due */
};

static struct run_account *counters_of(struct admission *account)
{
    struct run_account *counters = RACY_LOAD(account->meter.counters);
    if (!counters) {
        /* A static account lies as far from this variable in every process. */
        counters = run_counters_account(memo_run, account->meter.name,
                                        (uintptr_t)account - (uintptr_t)&memo_run);
        counters->expected[WORK_HIT] = account->costs.estimates[COST_HIT].expected;
        counters->expected[WORK_LOOKUP] = account->costs.estimates[COST_LOOKUP].expected;
        counters->expected[WORK_CHECK] = account->costs.estimates[COST_CHECK].expected;
        counters->expected[WORK_FIRST_CALL] = account->costs.estimates[COST_REAL].expected;
        RACY_STORE(account->meter.counters, counters);
    }
    return counters;
}

/* A few hits on what others have stored may be all that a run does, and must cost no request. */
static bool probe_is_due(const struct admission *account, const struct run_account *counters)
{
    uint64_t next = counters->probes + (account->shareable && memo_is_sharing());
    return run_account_count(counters, WORK_HIT) > PROBE_STEP * next * next;
}

void meter_count(struct admission *account, enum work work, unsigned count)
{
    struct run_account *counters = counters_of(account);
    uint64_t before = atomic_fetch_add_explicit(&counters->lanes[memo_lane()].counts[work], count,
                                                memory_order_relaxed);
    if (work == WORK_HIT && before % HITS_PER_LOOK == 0 && !RACY_LOAD(account->meter.wants_probe) &&
        probe_is_due(account, counters)) {
        RACY_STORE(account->meter.wants_probe, true);
    }
}

void meter_time(struct admission *account, enum cost cost, int64_t time, unsigned weight)
{
    static const uint8_t works[] = {[COST_REAL] = WORK_REAL_CALL,
                                    [COST_HIT] = WORK_HIT,
                                    [COST_LOOKUP] = WORK_LOOKUP,
                                    [COST_CHECK] = WORK_CHECK};
    enum work work = works[cost];
    if (cost == COST_REAL) {
        memo_real_call = (struct memo_timing){time, weight};
        work = RACY_LOAD(account->meter.has_timed_real_call) ? WORK_REAL_CALL : WORK_FIRST_CALL;
        RACY_STORE(account->meter.has_timed_real_call, true);
    }
    /* memo_put times the stores, of whatever size. */
    if (cost != COST_STORE) {
        timings_add(&counters_of(account)->timings[work], time, weight);
    }
}

static void keep_probe(struct run_account *counters, uint64_t number, int64_t time)
{
    counters->probe_times[number % RUN_PROBES] = time > 0 ? (uint64_t)time : 1;
}

void meter_probe(struct admission *account, int64_t time)
{
    struct run_account *counters = counters_of(account);
    keep_probe(counters, counters->probes++, time);
}

/*
 * The kernel's caches and the processor's may be cold only because our hits kept the call from
 * them. So it is made twice, and the second one counts.
 */
bool admission_probe_step(struct admission *account, struct probe *probe)
{
    struct run_account *counters = counters_of(account);
    if (probe->calls == 0) {
        RACY_STORE(account->meter.wants_probe, false);
        if (!probe_is_due(account, counters)) {
            return false;
        }
        probe->number = counters->probes++;
        probe->saved_errno = errno;
    } else if (probe->calls == 2) {
        keep_probe(counters, probe->number, clock_read(CLOCK_MONOTONIC) - probe->began);
        errno = probe->saved_errno;
        return false;
    }
    probe->calls++;
    probe->began = memo_start_timing();
    return true;
}
