/* Sampling by a countdown, and the trial that times laps of hits against laps of real calls. */
#include "admission/countdown.h"

#include "admission/meter.h"
#include "runtime/lazy.h"
#include "runtime/memo.h"
#include "runtime/module.h"

enum {
    LAP_HITS = UINT8_MAX + 1,
    LAPS_BEFORE_TRIAL = 512,
    LAPS_BEFORE_URGENT_TRIAL = 32, /* after a loss; or on a full table, whose misses may be dear */
    TRIAL_ROUNDS = ADMISSION_TRIAL_LAPS,
    TRIAL_LAP_CALLS = 64,
    FIRST_TRIAL_SHARE = 32, /* a trial may cost one part in this of the time in hits */
    TRIAL_SHARE = 256,

    SAMPLE_SHARE = 256, /* of all the time, for samples */
    LOAN_SHARE = 128,   /* and for loans that are lost */
    SAMPLE_ENTRY = 100, /* nanoseconds of a sample that its stopwatch misses */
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
    uint32_t lap;
    uint32_t slow_calls;
    struct {
        uint32_t time;
        uint32_t slow_calls;
    } laps[2][TRIAL_ROUNDS]; /* of hits, and real */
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

/* Two of each by turns, or work that the program does after every 128 calls would fall on one side.
 */
static bool lap_is_real(uint32_t lap)
{
    return (lap + 1) & 2;
}

/* A real lap ends with one hit, so a lap of hits has one more too. */
static void begin_lap(struct countdown *countdown)
{
    struct trial *trial = own_trial();
    bool real = lap_is_real(trial->lap);
    countdown->passes = !real ? 0 : memo_counting ? -TRIAL_LAP_CALLS : TRIAL_LAP_CALLS;
    countdown->hits = (uint8_t)(LAP_HITS - 1 - (real ? 0 : TRIAL_LAP_CALLS));
    trial->slow_calls = 0;
    trial->began = clock_read(CLOCK_MONOTONIC);
}

/* Interruptions, cold code and the program's other work only ever add to a lap. */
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

/* Calls that come faster than this could not gain even from hits on a table that is nearly empty.
 */
static int64_t hopeless_pace(const struct paced_account *account)
{
    int64_t expected = RACY_LOAD(account->base.price[COST_HIT]) / 2;
    int64_t measured = RACY_LOAD(account->hit_pace);
    return measured ? clamp(expected, measured / 2, measured) : expected;
}

/* A miss in a lap is charged at its price. Whatever more it took counts against the hits. */
static void judge(struct paced_account *account)
{
    struct trial *trial = own_trial();
    int64_t times[TRIAL_ROUNDS];
    for (size_t i = 0; i < TRIAL_ROUNDS; i++) {
        times[i] = trial->laps[true][i].time;
    }
    int64_t real = second_least(times);
    int64_t miss = real / (TRIAL_LAP_CALLS + 1) + RACY_LOAD(account->base.price[COST_LOOKUP]);
    uint32_t slow_calls = 0;
    for (size_t i = 0; i < TRIAL_ROUNDS; i++) {
        slow_calls += trial->laps[false][i].slow_calls;
        times[i] = trial->laps[false][i].time - trial->laps[false][i].slow_calls * miss;
    }
    int64_t hits = clamp(second_least(times), TRIAL_LAP_CALLS + 1, UINT32_MAX);
    if (admission_is_filling(&account->base) && slow_calls >= TRIAL_ROUNDS) {
        return;
    }
    int64_t saving = (real - hits) / TRIAL_LAP_CALLS;
    RACY_STORE(account->saving, (int32_t)(saving ? saving : -1));
    RACY_STORE(account->hit_pace, (uint32_t)(hits / (TRIAL_LAP_CALLS + 1)));
    RACY_STORE(account->base.calibrated, true);
    if (memo_run) {
        /* A miss shows the call cold, and a lap has the program's other work in it. */
        int64_t call =
            clamp(admission_measured(&account->base, COST_REAL), 0, account->hit_pace + saving);
        meter_probe(&account->base, call);
        meter_time(&account->base, COST_HIT, call - saving, TRIAL_LAP_CALLS);
    }
    /* Its earnings may have been imaginary. But the table may only be cold, so a near thing goes
     * on. */
    bool hopeless =
        saving <= 0 && real < (TRIAL_LAP_CALLS + 1) * RACY_LOAD(account->base.price[COST_HIT]);
    if (hopeless || (saving <= 0 && !RACY_LOAD(account->base.on_loan))) {
        admission_lend(&account->base);
    }
    if (hopeless) {
        admission_begin_bypassing(&account->base);
    }
}

static void step_trial(struct paced_account *account, struct countdown *countdown)
{
    struct trial *trial = own_trial();
    int64_t time = clock_read(CLOCK_MONOTONIC) - trial->began;
    /* Another thread may have ended it, and a signal handler may move it on. */
    uint32_t lap = trial->lap++;
    bool sound = lap < 2 * TRIAL_ROUNDS && !countdown->passes && RACY_LOAD(account->on_trial);
    if (sound) {
        trial->laps[lap_is_real(lap)][lap / 2].time = (uint32_t)clamp(time, 0, UINT32_MAX);
        trial->laps[lap_is_real(lap)][lap / 2].slow_calls = trial->slow_calls;
    }
    if (sound && lap + 1 < 2 * TRIAL_ROUNDS) {
        begin_lap(countdown);
        return;
    }
    trial->account = NULL;
    RACY_STORE(account->on_trial, false);
    if (sound) {
        judge(account);
    }
}

/* A trial that another account has left unfinished is waited for as long again. */
static bool trial_is_due(const struct paced_account *account, int64_t saving)
{
    struct trial *trial = own_trial();
    int64_t laps = RACY_LOAD(account->laps) / (trial->account ? 2 : 1);
    int64_t time_in_hits = laps * LAP_HITS * RACY_LOAD(account->base.price[COST_HIT]);
    return laps >= (saving < 0 || admission_table_is_full(&account->base) ? LAPS_BEFORE_URGENT_TRIAL
                                                                          : LAPS_BEFORE_TRIAL) &&
           time_in_hits / (RACY_LOAD(account->saving) ? TRIAL_SHARE : FIRST_TRIAL_SHARE) >=
               saving * TRIAL_ROUNDS * TRIAL_LAP_CALLS;
}

void countdown_end_lap(struct paced_account *account, struct countdown *countdown)
{
    struct trial *trial = own_trial();
    if (!settings.adapt || admission_mode(&account->base) != ADMISSION_CACHING) {
        return;
    }
    if (trial->account == account) {
        step_trial(account, countdown);
        return;
    }
    /* One that was dear over many misses is spared: a trial could miss its few costly arguments. */
    bool dear = admission_is_plainly_dear(&account->base);
    int64_t saving = dear ? 0 : RACY_LOAD(account->saving);
    saving = saving ? saving : admission_saving(&account->base);
    RACY_STORE(account->base.miss_run, 0);
    admission_book(&account->base, LAP_HITS * saving);
    RACY_STORE(account->laps, RACY_LOAD(account->laps) + 1);
    if (!dear && trial_is_due(account, saving)) {
        RACY_STORE(account->laps, 0);
        RACY_STORE(account->on_trial, true);
        trial->account = account;
        trial->lap = 0;
        begin_lap(countdown);
    }
}

void countdown_note_slow_call(const struct paced_account *account)
{
    struct trial *trial = own_trial();
    trial->slow_calls += trial->account == account;
}

/* So few keys are seen that the sample's hits cannot stand for the whole. Time repays the debt. */
static void consider_loan(struct paced_account *account, int64_t elapsed, bool promising)
{
    int64_t evidence = RACY_LOAD(account->evidence) + (promising ? EVIDENCE_PER_REPEAT : -1);
    int64_t balance = RACY_LOAD(account->base.balance) + elapsed / LOAN_SHARE;
    bool lends = evidence >= EVIDENCE_NEEDED && balance >= 0;
    RACY_STORE(account->evidence, lends ? 0 : (int32_t)clamp(evidence, 0, EVIDENCE_NEEDED));
    RACY_STORE(account->base.balance, balance < 0 ? balance : 0);
    if (lends) {
        RACY_STORE(account->saving, 0);
        RACY_STORE(account->laps, 0);
        RACY_STORE(account->on_trial, false);
        RACY_STORE(account->base.calibrated, true);
        admission_lend(&account->base);
        /* To give up a table that is half filled would be the worst of both. */
        RACY_STORE(account->base.free_misses,
                   RACY_LOAD(account->base.failed_loans) ? 0 : 2 * (int64_t)settings.table.entries);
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
    bool quick = elapsed < calls * hopeless_pace(account);
    int64_t lead = clamp(countdown->quick_lead + (quick ? 1 : -1), 0, QUICK_LEAD_NEEDED);
    countdown->quick_lead = (uint8_t)(lead < QUICK_LEAD_NEEDED ? lead : lead / 2);

    /* By the dice, to keep out of step with any loop. */
    int64_t cost = now - stopwatch.began + SAMPLE_ENTRY;
    int64_t period = elapsed ? clamp(SAMPLE_SHARE * cost * calls / elapsed, 0, 2 * calls) : 0;
    period = clamp(period, PERIOD_MIN, PERIOD_MAX);
    period = period / 2 + ((admission_sampler.dice += ADMISSION_DICE_STEP) * period >> 32);
    countdown->period = (uint16_t)period;
    countdown->sampled_at = now;
    countdown->passes = (int32_t)(countdown_counts_each_pass() ? -period : period);

    trial->account = trial->account == account ? NULL : trial->account;
    consider_loan(account, elapsed, seen_before && !lead);
    return lead == QUICK_LEAD_NEEDED;
}
