/* Sampling by a countdown, and the trial that times hits against real calls in batches. */
#include "admission/countdown.h"

#include "admission/account.h"
#include "admission/meter.h"
#include "runtime/lazy.h"

enum {
    BATCH_HITS = UINT8_MAX + 1,
    BATCHES_BEFORE_TRIAL = 512,
    BATCHES_BEFORE_URGENT_TRIAL =
        32, /* after a loss; or on a full table, whose misses may be costly */
    TRIAL_ROUNDS = 8,
    TRIAL_BATCH_CALLS = 64,
    FIRST_TRIAL_SHARE = 32, /* a trial may cost one part in this of the time in hits */
    TRIAL_SHARE = 256,

    SAMPLE_SHARE = 256,    /* of all the time, for samples */
    PROBATION_SHARE = 128, /* and for probations that fail */
    SAMPLE_ENTRY = 100,    /* nanoseconds of a sample that its stopwatch misses */
    PERIOD_MIN = 16,
    PERIOD_MAX = 1 << 15,
    QUICK_LEAD_NEEDED = 32,

    /* Coming back takes three repeats in a few hundred samples, which chance does not give. */
    EVIDENCE_PER_REPEAT = 256,
    EVIDENCE_NEEDED = 2 * EVIDENCE_PER_REPEAT + 1,
};

/* One at a time, or each would take the other's saving for its own. */
struct trial {
    _Alignas(64) const struct paced_account *account;
    int64_t began;
    uint32_t batch;
    uint32_t slow_calls;
    struct {
        uint32_t time;
        uint32_t slow_calls;
    } batches[2][TRIAL_ROUNDS]; /* of hits, and real */
};

LARGE struct trial countdown_trials[COUNTDOWN_THREADS];

static struct trial *own_trial(void)
{
    return &countdown_trials[countdown_thread()];
}

static int64_t clamp(int64_t value, int64_t least, int64_t most)
{
    return value < least ? least : value > most ? most : value;
}

/* Two of each by turns, or what the program does after every 128 calls would fall on one side. */
static bool batch_is_real(uint32_t batch)
{
    return (batch + 1) & 2;
}

/* A real batch ends with one hit, so a batch of hits has one more too. */
static void begin_batch(struct countdown *countdown)
{
    struct trial *trial = own_trial();
    bool real = batch_is_real(trial->batch);
    countdown->passes = !real ? 0 : memo_counting ? -TRIAL_BATCH_CALLS : TRIAL_BATCH_CALLS;
    countdown->hits = (uint8_t)(BATCH_HITS - 1 - (real ? 0 : TRIAL_BATCH_CALLS));
    trial->slow_calls = 0;
    trial->began = clock_read(CLOCK_MONOTONIC);
}

/* Interruptions, cold code and the program's other work only ever add to a batch. */
static int64_t second_least(const int64_t values[TRIAL_ROUNDS])
{
    int64_t least = INT64_MAX;
    int64_t second = INT64_MAX;
    for (size_t i = 0; i < TRIAL_ROUNDS; i++) {
        second = clamp(values[i], least, second);
        least = values[i] < least ? values[i] : least;
    }
    return second;
}

/* Calls that come faster than this could not gain, even from hits on a nearly empty table. */
static int64_t break_even_pace(const struct paced_account *account)
{
    int64_t expected = admission_price(&account->base, COST_HIT) / 2;
    int64_t measured = RACY_LOAD(account->hit_pace);
    return measured ? clamp(expected, measured / 2, measured) : expected;
}

/* A miss in a batch is charged at its price. Whatever more it took counts against the hits. */
static void conclude_trial(struct paced_account *account)
{
    struct trial *trial = own_trial();
    int64_t times[TRIAL_ROUNDS];
    for (size_t i = 0; i < TRIAL_ROUNDS; i++) {
        times[i] = trial->batches[true][i].time;
    }
    int64_t real = second_least(times);
    int64_t miss = real / (TRIAL_BATCH_CALLS + 1) + admission_price(&account->base, COST_LOOKUP);
    uint32_t slow_calls = 0;
    for (size_t i = 0; i < TRIAL_ROUNDS; i++) {
        slow_calls += trial->batches[false][i].slow_calls;
        times[i] = trial->batches[false][i].time - trial->batches[false][i].slow_calls * miss;
    }
    int64_t hits = clamp(second_least(times), TRIAL_BATCH_CALLS + 1, UINT32_MAX);
    if (ledger_is_warming_up(&account->base) && slow_calls >= TRIAL_ROUNDS) {
        return;
    }
    int64_t saving = (real - hits) / TRIAL_BATCH_CALLS;
    RACY_STORE(account->saving, (int32_t)(saving ? saving : -1));
    RACY_STORE(account->hit_pace, (uint32_t)(hits / (TRIAL_BATCH_CALLS + 1)));
    RACY_STORE(account->base.costs.calibrated, true);
    if (memo_run) {
        /* A miss shows the call cold, and a batch has the program's other work in it. */
        int64_t call =
            clamp(costs_measured(&account->base, COST_REAL), 0, account->hit_pace + saving);
        meter_probe(&account->base, call);
        meter_time(&account->base, COST_HIT, call - saving, TRIAL_BATCH_CALLS);
    }
    /* The table may only be cold, so a near thing goes on, on probation. */
    if (saving <= 0 && real < (TRIAL_BATCH_CALLS + 1) * admission_price(&account->base, COST_HIT)) {
        ledger_write_off(&account->base);
    } else if (saving <= 0 && !RACY_LOAD(account->base.ledger.backoff)) {
        ledger_begin_probation(&account->base);
    }
}

static void step_trial(struct paced_account *account, struct countdown *countdown)
{
    struct trial *trial = own_trial();
    int64_t time = clock_read(CLOCK_MONOTONIC) - trial->began;
    /* Another thread may have ended it, and a signal handler may move it on. */
    uint32_t batch = trial->batch++;
    bool valid = batch < 2 * TRIAL_ROUNDS && !countdown->passes && RACY_LOAD(account->on_trial);
    if (valid) {
        trial->batches[batch_is_real(batch)][batch / 2].time = (uint32_t)clamp(time, 0, UINT32_MAX);
        trial->batches[batch_is_real(batch)][batch / 2].slow_calls = trial->slow_calls;
    }
    if (valid && batch + 1 < 2 * TRIAL_ROUNDS) {
        begin_batch(countdown);
        return;
    }
    trial->account = NULL;
    RACY_STORE(account->on_trial, false);
    if (valid) {
        conclude_trial(account);
    }
}

/* A trial that another account has left unfinished is waited for as long again. */
static bool trial_is_due(const struct paced_account *account, int64_t saving)
{
    struct trial *trial = own_trial();
    int64_t batches = RACY_LOAD(account->batches) / (trial->account ? 2 : 1);
    int64_t time_in_hits = batches * BATCH_HITS * admission_price(&account->base, COST_HIT);
    return batches >= (saving < 0 || table_is_full(&account->base) ? BATCHES_BEFORE_URGENT_TRIAL
                                                                   : BATCHES_BEFORE_TRIAL) &&
           time_in_hits / (RACY_LOAD(account->saving) ? TRIAL_SHARE : FIRST_TRIAL_SHARE) >=
               saving * TRIAL_ROUNDS * TRIAL_BATCH_CALLS;
}

void countdown_end_batch(struct paced_account *account, struct countdown *countdown)
{
    struct trial *trial = own_trial();
    if (!settings.adapt || admission_mode(&account->base) != ADMISSION_CACHING) {
        return;
    }
    if (trial->account == account) {
        step_trial(account, countdown);
        return;
    }
    /* A costly function has no trial, which could miss the few arguments that make it so. */
    bool costly = costs_call_is_costly(&account->base);
    int64_t saving = costly ? 0 : RACY_LOAD(account->saving);
    saving = saving ? saving : admission_saving(&account->base);
    RACY_STORE(account->base.filter.unused_stores, 0);
    ledger_add(&account->base, BATCH_HITS * saving);
    RACY_STORE(account->batches, RACY_LOAD(account->batches) + 1);
    if (!costly && trial_is_due(account, saving)) {
        RACY_STORE(account->batches, 0);
        RACY_STORE(account->on_trial, true);
        trial->account = account;
        trial->batch = 0;
        begin_batch(countdown);
    }
}

void countdown_note_slow_call(const struct paced_account *account)
{
    struct trial *trial = own_trial();
    trial->slow_calls += trial->account == account;
}

/* So few keys are seen that the sample's hits cannot stand for the whole. Time repays the debt. */
static void consider_resuming(struct paced_account *account, int64_t elapsed, bool promising)
{
    int64_t evidence = RACY_LOAD(account->evidence) + (promising ? EVIDENCE_PER_REPEAT : -1);
    int64_t balance = RACY_LOAD(account->base.ledger.balance) + elapsed / PROBATION_SHARE;
    bool resumes = evidence >= EVIDENCE_NEEDED && balance >= 0;
    RACY_STORE(account->evidence, resumes ? 0 : (int32_t)clamp(evidence, 0, EVIDENCE_NEEDED));
    RACY_STORE(account->base.ledger.balance, balance < 0 ? balance : 0);
    if (resumes) {
        RACY_STORE(account->saving, 0);
        RACY_STORE(account->batches, 0);
        RACY_STORE(account->on_trial, false);
        RACY_STORE(account->base.costs.calibrated, true);
        /* To give up a table that is half filled would be the worst of both. */
        RACY_STORE(account->base.ledger.warmup_misses, RACY_LOAD(account->base.ledger.backoff)
                                                           ? 0
                                                           : 2 * (int64_t)settings.table.entries);
        ledger_begin_probation(&account->base);
    }
}

bool countdown_note_sample(struct paced_account *account, struct countdown *countdown,
                           struct stopwatch stopwatch, bool seen_before)
{
    struct trial *trial = own_trial();
    int64_t now = clock_read(CLOCK_MONOTONIC);
    int64_t calls = countdown->period + 1;
    int64_t elapsed =
        countdown->period ? clamp(stopwatch.began - countdown->sampled_at, 1, INT64_MAX) : 0;
    if (memo_run && !countdown_counts_each_pass()) {
        run_counters_add(&memo_run->passes, countdown->period);
    }
    bool quick = elapsed < calls * break_even_pace(account);
    int64_t lead = clamp(countdown->quick_lead + (quick ? 1 : -1), 0, QUICK_LEAD_NEEDED);
    countdown->quick_lead = (uint8_t)(lead < QUICK_LEAD_NEEDED ? lead : lead / 2);

    /* At random, to keep out of step with any loop. */
    int64_t cost = now - stopwatch.began + SAMPLE_ENTRY;
    int64_t period = elapsed ? clamp(SAMPLE_SHARE * cost * calls / elapsed, 0, 2 * calls) : 0;
    period = clamp(period, PERIOD_MIN, PERIOD_MAX);
    period = period / 2 + ((admission_sampler.random += ADMISSION_RANDOM_STEP) * period >> 32);
    countdown->period = (uint16_t)period;
    countdown->sampled_at = now;
    countdown->passes = (int32_t)(countdown_counts_each_pass() ? -period : period);

    trial->account = trial->account == account ? NULL : trial->account;
    consider_resuming(account, elapsed, seen_before && !lead);
    return lead == QUICK_LEAD_NEEDED;
}
