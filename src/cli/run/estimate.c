/* Prices each account's hits and work by the best timings that the run has of them. */
#include "cli/run/estimate.h"

#include "cache/bounds.h"

#include <stdlib.h>

#define NANOSECOND 1e-9

/* What a process cannot time from inside, as on an ordinary machine. */
#define PROGRAM_START 300e-6
#define WRAPPED_CALL 20e-9
#define PASSED_CALL 2e-9
#define UNTIMED_REAL_CALL 1e-6

static bool is_timed(const struct run_account *account, enum work work)
{
    return account->timings[work].weight > 0;
}

static double price(const struct run_account *account, enum work work)
{
    return NANOSECOND * (is_timed(account, work) ? timings_mean(&account->timings[work])
                                                 : account->expected[work]);
}

static double cost(const struct run_account *account, enum work work)
{
    return (double)run_account_count(account, work) * price(account, work);
}

static int by_time(const void *left, const void *right)
{
    return (*(const uint64_t *)left > *(const uint64_t *)right) -
           (*(const uint64_t *)left < *(const uint64_t *)right);
}

/* Probes are few, so none counts for more than their upper quartile. 0 if there are none. */
static double probed_price(const struct run_account *account)
{
    uint64_t times[RUN_PROBES];
    size_t count = 0;
    for (size_t i = 0; i < RUN_PROBES; i++) {
        times[count] = account->probe_times[i];
        count += times[count] != 0;
    }
    qsort(times, count, sizeof *times, by_time);
    double mean = 0;
    for (size_t i = 0, quartile = (count - 1) * 3 / 4; i < count; i++) {
        mean += (double)times[i < quartile ? i : quartile] / (double)count;
    }
    return mean * NANOSECOND;
}

static void add_account(struct time_estimate *estimate, const struct run_account *account,
                        double verified)
{
    uint64_t hits = run_account_count(account, WORK_HIT);
    uint64_t probe_calls = 2 * account->probes;
    double spared = (double)(hits > probe_calls ? hits - probe_calls : 0) * (1 - verified);
    double probed = probed_price(account);
    enum work miss = is_timed(account, WORK_REAL_CALL) ? WORK_REAL_CALL : WORK_FIRST_CALL;
    double avoided = spared * (probed > 0 ? probed : price(account, miss));
    estimate->avoided += avoided;
    if (probed > 0 || is_timed(account, miss)) {
        estimate->timed_hits += hits;
        estimate->avoided_by_first_calls += probed > 0 || miss == WORK_REAL_CALL ? 0 : avoided;
    } else {
        estimate->untimed_hits += hits;
    }
    estimate->hits += cost(account, WORK_HIT);
    estimate->misses += cost(account, WORK_LOOKUP);
    estimate->checks += cost(account, WORK_CHECK);
}

struct time_estimate estimate_run(const struct run_counters *counters, uint64_t calls,
                                  double verified)
{
    uint64_t passes = smaller(counters->passes, calls);
    struct time_estimate estimate = {
        .misses = (double)counters->stores.weight * timings_mean(&counters->stores) * NANOSECOND,
        .overhead = (double)counters->programs * PROGRAM_START +
                    (double)(calls - passes) * WRAPPED_CALL + (double)passes * PASSED_CALL,
    };
    for (size_t i = 0; i < RUN_SLOTS; i++) {
        if (counters->account_keys[i]) {
            add_account(&estimate, &counters->accounts[i], verified);
        }
    }
    return estimate;
}

double estimate_saving(const struct time_estimate *estimate)
{
    return estimate->avoided - estimate->hits - estimate->misses - estimate->checks -
           estimate->overhead;
}

double estimate_bypasses(const struct run_function *function, enum outcome reason, uint64_t count)
{
    const struct timings *timings =
        &function->real_calls[function->real_calls[reason].weight ? reason : OUTCOME_MISS];
    return (double)count *
           (timings->weight ? timings_mean(timings) * NANOSECOND : UNTIMED_REAL_CALL);
}
