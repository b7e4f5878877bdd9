/* Times a sample of each kind of work, and sets its price. */
#include "admission/account.h"
#include "admission/meter.h"
#include "runtime/clock.h"
#include "runtime/profiling.h"

enum {
    MEAN_SCALE = 1024,
    TIMINGS_AVERAGED = 32,
    CALLS_PER_TIMING = 16, /* of all but hits, after the first few */
    OUTLIER_WINDOW = 64,
    SLOW_STREAK = 4,
    TIMED_HITS_PER_TRIAL = 512,
    TRIAL_CALLS = 64,
    LONG_TRIAL_CALLS = 512,
};

int64_t costs_measured(const struct admission *account, enum cost cost)
{
    return (RACY_LOAD(account->costs.estimates[cost].mean) + MEAN_SCALE / 2) / MEAN_SCALE;
}

bool costs_call_is_costly(const struct admission *account)
{
    return RACY_LOAD(account->costs.estimates[COST_REAL].timings) >= TIMINGS_AVERAGED &&
           admission_price(account, COST_REAL) / FAR_ABOVE >=
               admission_expected(account, COST_REAL);
}

/*
 * A few cold timings are too little to act on, and would make short runs differ from each other. So
 * until many hits have been timed, only a server or a costly function moves a price.
 */
static void reprice(struct admission *account, enum cost cost)
{
    const struct estimate *estimate = &account->costs.estimates[cost];
    uint32_t mean = (uint32_t)costs_measured(account, cost);
    /* A server is slow at every check. A busy machine is so only now and then. */
    bool persists = cost == COST_CHECK && RACY_LOAD(estimate->slow_streak) == SLOW_STREAK;
    bool is_slow = (cost == COST_REAL || persists) && mean / FAR_ABOVE >= estimate->expected;
    bool trusted =
        RACY_LOAD(estimate->timings) && (RACY_LOAD(account->costs.calibrated) || is_slow);
    RACY_STORE(account->costs.price[cost], trusted ? mean : estimate->expected);
    RACY_STORE(account->is_steady, false);
}

/* A plain mean, since a few costly calls may be all that matters. A lone one is an interruption. */
static void note_timing(struct estimate *estimate, int64_t time)
{
    int64_t timings = RACY_LOAD(estimate->timings);
    int64_t mean = RACY_LOAD(estimate->mean);
    int64_t usual = mean / MEAN_SCALE > estimate->expected ? mean / MEAN_SCALE : estimate->expected;
    uint8_t window = RACY_LOAD(estimate->outlier_window);
    int slow_streak =
        time / FAR_ABOVE >= estimate->expected ? RACY_LOAD(estimate->slow_streak) + 1 : 0;
    RACY_STORE(estimate->slow_streak,
               (uint8_t)(slow_streak < SLOW_STREAK ? slow_streak : SLOW_STREAK));
    bool outlier = time > FAR_ABOVE * usual;
    RACY_STORE(estimate->outlier_window, (uint8_t)(outlier ? OUTLIER_WINDOW : window - !!window));
    if (outlier && !window) {
        return;
    }
    timings += timings < TIMINGS_AVERAGED;
    mean += ((time < UINT32_MAX ? time : UINT32_MAX) * MEAN_SCALE - mean) / timings;
    RACY_STORE(estimate->mean, mean);
    RACY_STORE(estimate->timings, (uint16_t)timings);
}

static bool times_each(const struct admission *account, enum cost cost)
{
    return admission_mode(account) == ADMISSION_TRIAL ||
           RACY_LOAD(account->costs.estimates[cost].timings) < TIMINGS_AVERAGED;
}

struct stopwatch admission_start(const struct admission *account, enum cost cost)
{
    uint32_t random = admission_sampler.random += ADMISSION_RANDOM_STEP;
    bool timed = cost == COST_HIT
                     ? random <= UINT32_MAX / ADMISSION_HITS_PER_TIMING
                     : random <= UINT32_MAX / CALLS_PER_TIMING || times_each(account, cost);
    return (struct stopwatch){timed && (settings.adapt || memo_run) ? memo_start_timing() : 0};
}

void admission_stop(struct admission *account, enum cost cost, struct stopwatch stopwatch)
{
    if (!stopwatch.began) {
        return;
    }
    int64_t time = clock_read(CLOCK_MONOTONIC) - stopwatch.began;
    if (cost == COST_REAL) {
        time += profiling_thread.time; /* in a rehearsal the real call came before */
    }
    if (memo_run) {
        bool uniform = cost == COST_HIT || cost == COST_LOOKUP || times_each(account, cost);
        meter_time(account, cost, time, uniform ? 1 : CALLS_PER_TIMING);
    }
    note_timing(&account->costs.estimates[cost], time > 0 ? time : 0);
    if (settings.adapt && (cost == COST_REAL || !account->costs.is_observed)) {
        reprice(account, cost);
    }
}

/* While everything hits, only a trial can tell that the real call costs no more than a hit. */
void costs_consider_trial(struct admission *account)
{
    struct admission_costs *costs = &account->costs;
    RACY_ADD(costs->timed_hits, 1);
    int64_t timed_hits = RACY_LOAD(costs->timed_hits);
    if (timed_hits < TIMED_HITS_PER_TRIAL || !settings.adapt) {
        return;
    }
    RACY_STORE(costs->calibrated, true);
    int64_t time_in_hits =
        timed_hits * ADMISSION_HITS_PER_TIMING * admission_price(account, COST_HIT);
    /* After a spell of hits the first calls run cold, which would hide one of a few nanoseconds. */
    bool is_long = costs->is_observed && costs->has_fast_path && !costs_call_is_costly(account);
    uint32_t calls = is_long ? LONG_TRIAL_CALLS : TRIAL_CALLS;
    if (time_in_hits / LOSS_SHARE >= calls * admission_price(account, COST_REAL)) {
        RACY_STORE(costs->timed_hits, 0);
        RACY_STORE(costs->trial_calls, calls);
        RACY_STORE(account->mode, ADMISSION_TRIAL);
    }
}

/* A log should describe the run as it would be without, where countdown.c gives the verdict. */
void costs_continue_trial(struct admission *account)
{
    struct admission_costs *costs = &account->costs;
    if (RACY_LOAD(costs->trial_calls)) {
        RACY_ADD(costs->trial_calls, UINT32_MAX);
    } else if (costs->is_observed && costs->has_fast_path && admission_saving(account) < 0) {
        ledger_write_off(account);
    } else {
        RACY_STORE(account->mode, ADMISSION_CACHING);
    }
}
