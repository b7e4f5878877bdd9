/* An account's balance, and the bypassing that follows from it. */
#include "admission/account.h"
#include "admission/meter.h"

enum {
    PROBATION_CREDIT = 32, /* overdrafts */
    BALANCE_MAX = 64,      /* overdrafts */
    BACKOFF_MAX = 7,
};

THREAD_LOCAL struct sampler admission_sampler;

/* The debt at which an account is bypassed. */
static int64_t overdraft(const struct admission *account)
{
    return 100000 + 32 * admission_price(account, COST_CHECK);
}

/* What the sample must earn before caching resumes. Each probation that fails doubles it. */
static int64_t debt_of_bypass(const struct admission *account)
{
    int backoff = RACY_LOAD(account->ledger.backoff);
    return overdraft(account) * (backoff ? PROBATION_CREDIT << (backoff - 1) : 1);
}

static void set_balance(struct admission *account, int64_t balance)
{
    RACY_STORE(account->ledger.balance, balance);
    RACY_STORE(account->is_steady, false);
}

static void begin_bypassing(struct admission *account)
{
    set_balance(account, -debt_of_bypass(account));
    RACY_STORE(account->mode, ADMISSION_BYPASSING);
}

/* The keys outside the sample must be stored before they can hit, which takes credit. */
void ledger_begin_probation(struct admission *account)
{
    uint8_t backoff = RACY_LOAD(account->ledger.backoff);
    RACY_STORE(account->ledger.backoff, (uint8_t)(backoff + (backoff < BACKOFF_MAX)));
    set_balance(account, PROBATION_CREDIT * overdraft(account));
    RACY_STORE(account->mode, ADMISSION_CACHING);
}

void ledger_write_off(struct admission *account)
{
    if (!RACY_LOAD(account->ledger.backoff)) {
        RACY_STORE(account->ledger.backoff, 1);
    }
    begin_bypassing(account);
}

static void add_for_sample(struct admission *account, int64_t gain)
{
    int64_t balance = RACY_LOAD(account->ledger.balance) + gain * ADMISSION_SAMPLE_EVERY;
    /* Until a probation has failed, a hit or two will do: a loop's few samples may show no more. */
    int64_t least = -debt_of_bypass(account) / (RACY_LOAD(account->ledger.backoff) ? 1 : 4);
    if (balance > 0) {
        ledger_begin_probation(account);
    } else {
        set_balance(account, balance > least ? balance : least);
    }
}

void ledger_add(struct admission *account, int64_t gain)
{
    int64_t limit = overdraft(account);
    int64_t balance = RACY_LOAD(account->ledger.balance);
    if (!settings.adapt || (gain >= 0 && balance >= BALANCE_MAX * limit)) {
        return;
    }
    if (admission_mode(account) == ADMISSION_BYPASSING) {
        add_for_sample(account, gain);
        return;
    }
    if (balance > PROBATION_CREDIT * limit + limit / 4) {
        RACY_STORE(account->ledger.backoff, 0);
    }
    set_balance(account, balance + gain);
    if (balance + gain < -limit) {
        begin_bypassing(account);
    }
}

static inline void earn(struct admission *account, int64_t gain)
{
    int64_t balance = RACY_LOAD(account->ledger.balance);
    if (gain < 0 || balance < BALANCE_MAX * overdraft(account)) {
        RACY_STORE(account->ledger.balance, balance + gain);
    } else if (!memo_run) { /* which counts every hit */
        RACY_STORE(account->is_steady, true);
    }
}

void admission_earn_slowly(struct admission *account, const struct admission *of_the_hit)
{
    earn(account, admission_saving(of_the_hit));
}

static inline void count_hits(struct admission *account, unsigned hits)
{
    if (RACY_LOAD(account->filter.unused_stores)) {
        RACY_STORE(account->filter.unused_stores, 0);
        RACY_STORE(account->filter.has_hit, true);
    }
    if (memo_run) {
        meter_count(account, WORK_HIT, hits);
    }
}

void admission_note_routine_hit_slowly(struct admission *account)
{
    earn(account, admission_saving(account));
    count_hits(account, 1);
}

void admission_note_hits(struct admission *account, unsigned hits, struct stopwatch stopwatch)
{
    /* A sample fits the processor's caches, so its hits would flatter the whole. */
    if (stopwatch.began && admission_mode(account) == ADMISSION_CACHING) {
        admission_stop(account, COST_HIT, stopwatch);
        costs_consider_trial(account);
    }
    if (RACY_LOAD(account->is_steady)) {
        return;
    }
    count_hits(account, hits);
    int64_t gain = hits * admission_saving(account);
    if (gain >= 0 && admission_mode(account) == ADMISSION_CACHING) {
        earn(account, gain);
    } else {
        ledger_add(account, gain);
    }
}

/* Only hits speak for a sample. A spell of slow real calls must not end the bypass of a scan. */
static int64_t gain_of_miss(const struct admission *account)
{
    int64_t gain =
        admission_price(account, COST_REAL) / LOSS_SHARE - admission_price(account, COST_LOOKUP);
    return gain > 0 && admission_mode(account) == ADMISSION_BYPASSING ? 0 : gain;
}

void admission_note_miss(struct admission *account, struct stopwatch stopwatch)
{
    if (memo_run) {
        meter_count(account, WORK_LOOKUP, 1);
    }
    if (admission_mode(account) == ADMISSION_TRIAL) {
        costs_continue_trial(account);
        return;
    }
    if (stopwatch.began) {
        admission_stop(account, COST_LOOKUP, stopwatch);
    }
    if (ledger_is_warming_up(account)) {
        RACY_ADD(account->ledger.warmup_misses, -1);
    } else {
        ledger_add(account, gain_of_miss(account));
    }
}

void admission_note_checks(struct admission *account, unsigned checks)
{
    if (memo_run) {
        meter_count(account, WORK_CHECK, checks);
    }
    ledger_add(account, -admission_price(account, COST_CHECK) * checks);
}
