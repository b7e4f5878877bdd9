/* The admission policy: prices from timings, the balance, and what follows from it. */
#include "admission/admission.h"

#include "admission/doorkeeper.h"
#include "admission/meter.h"
#include "runtime/clock.h"
#include "runtime/module.h"

enum {
    MEAN_SCALE = 1024,
    TIMINGS_AVERAGED = 32,
    CALLS_PER_TIMING = 16, /* of all but hits, after the first few */
    OUTLIER_FACTOR = 8,
    OUTLIER_WINDOW = 64,
    DEAR_RUN = 4,
    TIMED_HITS_PER_TRIAL = 512,
    TRIAL_CALLS = 64,
    QUICK_LAPS_NEEDED = 2,

    LOSS_SHARE = 32, /* to lose one part in this of the real calls' time is tolerated */
    ALLOWANCES_LENT = 32,
    FAILED_LOANS_MAX = 7,

    OPENING_SPECULATION = 32000, /* nanoseconds of storing */
    SPECULATION_PER_REPEAT = 64,
    SPECULATION_EARNED_MAX = 1024,
    UNUSED_STORES_MAX = 8,
};

#define RACY_ADD(place, amount) RACY_STORE(place, RACY_LOAD(place) + (amount))

THREAD_LOCAL struct sampler admission_sampler;

static int64_t price(const struct admission *account, enum cost cost)
{
    return RACY_LOAD(account->price[cost]);
}

int64_t admission_measured(const struct admission *account, enum cost cost)
{
    return (RACY_LOAD(account->estimates[cost].mean) + MEAN_SCALE / 2) / MEAN_SCALE;
}

bool admission_is_plainly_dear(const struct admission *account)
{
    const struct estimate *estimate = &account->estimates[COST_REAL];
    return RACY_LOAD(estimate->timings) >= TIMINGS_AVERAGED &&
           price(account, COST_REAL) / OUTLIER_FACTOR >= estimate->expected;
}

/*
 * A few cold timings are too little to act on, and would make short runs differ from each other. So
 * until many hits have been timed, only a server or a costly function moves a price.
 */
static void reprice(struct admission *account, enum cost cost)
{
    const struct estimate *estimate = &account->estimates[cost];
    uint32_t mean = (uint32_t)admission_measured(account, cost);
    /* A server is slow at every check. A busy machine is so only now and then. */
    bool steady = cost == COST_CHECK && RACY_LOAD(estimate->dear_run) == DEAR_RUN;
    bool plainly_dear =
        (cost == COST_REAL || steady) && mean / OUTLIER_FACTOR >= estimate->expected;
    bool trusted = RACY_LOAD(estimate->timings) && (RACY_LOAD(account->calibrated) || plainly_dear);
    RACY_STORE(account->price[cost], trusted ? mean : estimate->expected);
    RACY_STORE(account->is_rich, false);
}

/* A plain mean, since a few costly calls may be all that matters. A lone one is an interruption. */
static void note_timing(struct estimate *estimate, int64_t time)
{
    int64_t timings = RACY_LOAD(estimate->timings);
    int64_t mean = RACY_LOAD(estimate->mean);
    int64_t usual = mean / MEAN_SCALE > estimate->expected ? mean / MEAN_SCALE : estimate->expected;
    uint8_t window = RACY_LOAD(estimate->outlier_window);
    int dear_run =
        time / OUTLIER_FACTOR >= estimate->expected ? RACY_LOAD(estimate->dear_run) + 1 : 0;
    RACY_STORE(estimate->dear_run, (uint8_t)(dear_run < DEAR_RUN ? dear_run : DEAR_RUN));
    bool outlier = time > OUTLIER_FACTOR * usual;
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
           RACY_LOAD(account->estimates[cost].timings) < TIMINGS_AVERAGED;
}

struct stopwatch admission_start(const struct admission *account, enum cost cost)
{
    uint32_t dice = admission_sampler.dice += ADMISSION_DICE_STEP;
    bool timed = cost == COST_HIT
                     ? dice <= UINT32_MAX / ADMISSION_HITS_PER_TIMING
                     : dice <= UINT32_MAX / CALLS_PER_TIMING || times_each(account, cost);
    return (struct stopwatch){timed && (settings.adapt || memo_run) ? memo_start_timing() : 0};
}

/*
 * The first calls of a trial run cold, and their mean would hide a function that is cheaper than a
 * hit. So as without a log, the second fastest of several laps decides.
 */
static void time_lap(struct admission *account, int64_t time)
{
    int64_t of_hits = TRIAL_CALLS * price(account, COST_HIT);
    int64_t lap = RACY_LOAD(account->lap_time) + (time > 0 ? time : 0);
    bool ends = RACY_LOAD(account->trial_calls) % TRIAL_CALLS == 0;
    RACY_STORE(account->lap_time, ends ? 0 : (uint32_t)(lap < of_hits ? lap : of_hits));
    if (ends && lap < of_hits) {
        RACY_STORE(account->quick_laps, (uint8_t)(RACY_LOAD(account->quick_laps) + 1));
    }
}

void admission_stop(struct admission *account, enum cost cost, struct stopwatch stopwatch)
{
    if (!stopwatch.began) {
        return;
    }
    int64_t time = clock_read(CLOCK_MONOTONIC) - stopwatch.began;
    if (memo_run) {
        bool uniform = cost == COST_HIT || cost == COST_LOOKUP || times_each(account, cost);
        meter_time(account, cost, time, uniform ? 1 : CALLS_PER_TIMING);
    }
    note_timing(&account->estimates[cost], time > 0 ? time : 0);
    if (account->lacks_laps && cost == COST_REAL && admission_mode(account) == ADMISSION_TRIAL) {
        time_lap(account, time);
    }
    if (settings.adapt && (cost == COST_REAL || !account->is_observed)) {
        reprice(account, cost);
    }
}

/* Each loan that fails doubles what the sample must earn before the next. */
static int64_t debt_limit(const struct admission *account)
{
    int failures = RACY_LOAD(account->failed_loans);
    return admission_allowance(account) * (failures ? ALLOWANCES_LENT << (failures - 1) : 1);
}

static void set_balance(struct admission *account, int64_t balance)
{
    RACY_STORE(account->balance, balance);
    RACY_STORE(account->is_rich, false);
}

void admission_earn_slowly(struct admission *account, const struct admission *of_the_hit)
{
    int64_t saving = admission_saving(of_the_hit);
    int64_t balance = RACY_LOAD(account->balance);
    bool is_rich =
        saving >= 0 && balance >= ADMISSION_ALLOWANCES_SAVED * admission_allowance(account);
    RACY_STORE(account->balance, is_rich ? balance : balance + saving);
    RACY_STORE(account->is_rich, is_rich);
}

void admission_begin_bypassing(struct admission *account)
{
    uint8_t failures = RACY_LOAD(account->failed_loans);
    failures =
        RACY_LOAD(account->on_loan) ? (uint8_t)(failures + (failures < FAILED_LOANS_MAX)) : 0;
    RACY_STORE(account->failed_loans, failures);
    set_balance(account, -debt_limit(account));
    RACY_STORE(account->mode, ADMISSION_BYPASSING);
}

/* The keys outside the sample must be stored before they can hit, so it comes back with a loan. */
void admission_lend(struct admission *account)
{
    set_balance(account, ALLOWANCES_LENT * admission_allowance(account));
    RACY_STORE(account->on_loan, true);
    RACY_STORE(account->mode, ADMISSION_CACHING);
}

static void book_sample(struct admission *account, int64_t gain)
{
    int64_t balance = RACY_LOAD(account->balance) + gain * ADMISSION_SAMPLE_EVERY;
    /* Until a loan has been lost, a hit or two will do: a loop's few samples may show no more. */
    int64_t least = -debt_limit(account) / (RACY_LOAD(account->failed_loans) ? 1 : 4);
    if (balance > 0) {
        admission_lend(account);
    } else {
        set_balance(account, balance > least ? balance : least);
    }
}

void admission_book(struct admission *account, int64_t gain)
{
    int64_t allowance = admission_allowance(account);
    int64_t balance = RACY_LOAD(account->balance);
    if (!settings.adapt || (gain >= 0 && balance >= ADMISSION_ALLOWANCES_SAVED * allowance)) {
        return;
    }
    if (admission_mode(account) == ADMISSION_BYPASSING) {
        book_sample(account, gain);
        return;
    }
    if (balance > ALLOWANCES_LENT * allowance + allowance / 4) {
        RACY_STORE(account->on_loan, false);
    }
    set_balance(account, balance + gain);
    if (balance + gain < -allowance) {
        admission_begin_bypassing(account);
    }
}

/* While everything hits, only a trial can tell that the real call is no dearer than a hit. */
static void consider_trial(struct admission *account)
{
    RACY_ADD(account->timed_hits, 1);
    int64_t timed_hits = RACY_LOAD(account->timed_hits);
    if (timed_hits < TIMED_HITS_PER_TRIAL || !settings.adapt) {
        return;
    }
    RACY_STORE(account->calibrated, true);
    int64_t time_in_hits = timed_hits * ADMISSION_HITS_PER_TIMING * price(account, COST_HIT);
    bool in_laps = account->lacks_laps && !admission_is_plainly_dear(account);
    uint32_t calls = TRIAL_CALLS * (in_laps ? ADMISSION_TRIAL_LAPS : 1);
    if (time_in_hits / LOSS_SHARE >= calls * price(account, COST_REAL)) {
        RACY_STORE(account->timed_hits, 0);
        RACY_STORE(account->trial_calls, calls);
        RACY_STORE(account->lap_time, 0);
        RACY_STORE(account->quick_laps, 0);
        RACY_STORE(account->mode, ADMISSION_TRIAL);
    }
}

/* If the real call is the quicker, what hits have earned was imaginary. */
static void end_trial(struct admission *account)
{
    if (RACY_LOAD(account->quick_laps) >= QUICK_LAPS_NEEDED) {
        admission_lend(account);
        admission_begin_bypassing(account);
    } else {
        RACY_STORE(account->mode, ADMISSION_CACHING);
    }
}

void admission_note_hits_slowly(struct admission *account, unsigned hits)
{
    if (RACY_LOAD(account->miss_run)) {
        RACY_STORE(account->miss_run, 0);
        RACY_STORE(account->has_hit, true);
    }
    if (memo_run) {
        meter_count(account, WORK_HIT, hits);
    } else {
        RACY_STORE(account->notes_hits, false);
    }
}

void admission_note_hits(struct admission *account, unsigned hits, struct stopwatch stopwatch)
{
    /* A sample fits the processor's caches, so its hits would flatter the whole. */
    if (stopwatch.began && admission_mode(account) == ADMISSION_CACHING) {
        admission_stop(account, COST_HIT, stopwatch);
        consider_trial(account);
    }
    if (RACY_LOAD(account->notes_hits)) {
        admission_note_hits_slowly(account, hits);
    }
    admission_book(account, hits * admission_saving(account));
}

/* Only hits speak for a sample. A spell of slow real calls must not end the bypass of a scan. */
static int64_t gain_of_miss(const struct admission *account)
{
    int64_t gain = price(account, COST_REAL) / LOSS_SHARE - price(account, COST_LOOKUP);
    return gain > 0 && admission_mode(account) == ADMISSION_BYPASSING ? 0 : gain;
}

void admission_note_miss(struct admission *account, struct stopwatch stopwatch)
{
    if (memo_run) {
        meter_count(account, WORK_LOOKUP, 1);
    }
    if (admission_mode(account) != ADMISSION_TRIAL) {
        admission_stop(account, COST_LOOKUP, stopwatch);
        if (admission_is_filling(account)) {
            RACY_ADD(account->free_misses, -1);
        } else {
            admission_book(account, gain_of_miss(account));
        }
    } else if (RACY_LOAD(account->trial_calls)) {
        RACY_ADD(account->trial_calls, UINT32_MAX);
    } else {
        end_trial(account);
    }
}

void admission_note_checks(struct admission *account, unsigned checks)
{
    if (memo_run) {
        meter_count(account, WORK_CHECK, checks);
    }
    admission_book(account, -price(account, COST_CHECK) * checks);
}

static uint64_t halves_filled(const struct admission *account)
{
    struct sacache *table = account->shareable ? memo_main_table : memo_table;
    return 2 * table_misses(table) / table->config.entries;
}

bool admission_table_has_room(const struct admission *account)
{
    return halves_filled(account) == 0;
}

bool admission_table_is_full(const struct admission *account)
{
    return halves_filled(account) >= 2;
}

bool admission_is_filling(const struct admission *account)
{
    return RACY_LOAD(account->free_misses) > 0 && !admission_table_is_full(account);
}

/* Filling the table is paid for once, so only a store that displaces another is charged. */
static bool store(struct admission *account, unsigned results)
{
    if (!RACY_LOAD(account->has_stored)) {
        RACY_STORE(account->has_stored, true);
    }
    if (settings.adapt && admission_table_is_full(account)) {
        admission_book(account, -price(account, COST_STORE) * results);
    }
    return true;
}

bool admission_speculates(struct admission *account, unsigned results)
{
    int64_t cost = price(account, COST_LOOKUP) + price(account, COST_STORE) * results;
    if (!settings.adapt) {
        return store(account, results);
    }
    if (admission_mode(account) == ADMISSION_TRIAL) {
        return false;
    }
    /* However cheap its misses are beside the real call, a scan gets only half of the table. */
    if (cost <= price(account, COST_REAL) / LOSS_SHARE) {
        uint32_t miss_run = RACY_LOAD(account->miss_run);
        if (miss_run >= settings.table.entries / 2) {
            return false;
        }
        RACY_STORE(account->miss_run, miss_run + results);
        RACY_STORE(account->notes_hits, true);
        return store(account, results);
    }
    int64_t speculation = (int64_t)RACY_LOAD(account->speculation) + results;
    if (speculation * account->estimates[COST_STORE].expected > OPENING_SPECULATION ||
        !admission_table_has_room(account)) {
        return false;
    }
    RACY_STORE(account->speculation, (int32_t)speculation);
    return store(account, results);
}

bool admission_admits(struct admission *account, unsigned results, bool seen_before)
{
    if (seen_before && RACY_LOAD(account->speculation) > -SPECULATION_EARNED_MAX) {
        RACY_ADD(account->speculation, -SPECULATION_PER_REPEAT);
    }
    return (seen_before || !settings.adapt || admission_mode(account) == ADMISSION_TRIAL) &&
           store(account, results);
}

/*
 * On a local disk such a store costs what a hit saves. So while stores go unused, as in a program
 * that asks everything twice, a key must come a third time.
 */
static bool is_wary(const struct admission *account)
{
    return RACY_LOAD(account->miss_run) >= UNUSED_STORES_MAX &&
           price(account, COST_REAL) / OUTLIER_FACTOR < account->estimates[COST_REAL].expected;
}

bool admission_expects_misses(const struct admission *account)
{
    return settings.adapt && (!RACY_LOAD(account->has_hit) || is_wary(account));
}

bool admission_admits_checked(struct admission *account, uint64_t hash)
{
    bool wary = is_wary(account);
    bool recurs = settings.adapt && doorkeeper_note(hash) && (doorkeeper_note(~hash) || !wary);
    if (wary) {
        /* No more checks are timed, and a price left by a few slow ones would prolong the debt. */
        RACY_STORE(account->price[COST_CHECK], account->estimates[COST_CHECK].expected);
    } else if (recurs) {
        RACY_ADD(account->miss_run, 1);
        RACY_STORE(account->notes_hits, true);
    }
    return admission_admits(account, 1, recurs);
}
