/*
 * The one answer to "is this worth looking up, or storing?", which is SACACHE_ADAPT.
 *
 * Each kind of result keeps an account. Hits earn what they save, and work done in vain is charged.
 * An account too deep in debt is bypassed, but for a sample of its keys. That sample is cached as
 * before and stands for the whole, so the account comes back when the sample pays.
 *
 * Nothing here takes a lock. Threads race on an account, and no result depends on it.
 */
#ifndef SACACHE_ADMISSION_ADMISSION_H
#define SACACHE_ADMISSION_ADMISSION_H

#include "runtime/memo.h"

enum cost {
    COST_REAL,   /* the real call, when it is a repeat */
    COST_HIT,    /* the whole of a hit */
    COST_LOOKUP, /* a lookup that misses */
    COST_STORE,
    COST_CHECK, /* a system call of our own, to learn whether a result may be used */
    COST_COUNT
};

enum admission_mode {
    ADMISSION_CACHING,
    ADMISSION_TRIAL, /* hits are taken for misses, to time the real call warm */
    ADMISSION_BYPASSING,
};

struct estimate {
    int64_t mean;      /* times 1,024 */
    uint32_t expected; /* nanoseconds, as are all costs and balances */
    uint16_t timings;
    uint8_t dear_run;       /* the latest timings that were each far above `expected` */
    uint8_t outlier_window; /* timings left in which a second outlier is believed */
};

struct admission {
    uint8_t mode;
    bool has_stored;
    bool has_hit;     /* after a run of misses */
    bool notes_hits;  /* a routine hit may have a run of misses to end, or a meter to tell */
    bool is_rich;     /* it has saved all that it may, and no balance or price has changed since */
    bool shareable;   /* its results go to the shared table, if there is one */
    bool on_loan;     /* it came back on the word of the sample, and has not paid yet */
    bool is_observed; /* a log slows its work, which stays at the expected prices all the same */
    bool lacks_laps;  /* which it would time if it were not observed: see countdown.h */
    uint8_t failed_loans;
    uint32_t price[COST_COUNT]; /* the expected cost, until the measured one is beyond doubt */
    int64_t balance;
    uint32_t miss_run;   /* results stored in hope, since the last hit */
    int64_t free_misses; /* that are not charged, until the table is full */
    int32_t speculation; /* results stored at first sight, less those that repeats have earned */
    uint32_t timed_hits; /* since the last trial */
    uint32_t trial_calls;
    uint32_t lap_time;  /* of a trial that stands in for laps: its real calls' in this lap */
    uint8_t quick_laps; /* and the laps in which those beat a hit */
    bool calibrated;

    /* For the summary of `sacache run`: see meter.h. */
    bool has_timed_real_call;
    bool wants_probe;
    const char *name; /* what an account that is not static is called in every process */
    struct run_account *run_record;

    struct estimate estimates[COST_COUNT];
};

/* A new account, from the costs to be expected on an ordinary machine. */
#define ADMISSION(...) ADMISSION_OF(false, __VA_ARGS__)
#define ADMISSION_SHAREABLE(...) ADMISSION_OF(true, __VA_ARGS__)
#define ADMISSION_OF(shares, real, hit, lookup, store, check)                                      \
    {                                                                                              \
        .notes_hits = true, .shareable = (shares), .price = {real, hit, lookup, store, check},     \
        .estimates = {{.expected = (real)},                                                        \
                      {.expected = (hit)},                                                         \
                      {.expected = (lookup)},                                                      \
                      {.expected = (store)},                                                       \
                      {.expected = (check)}},                                                      \
    }

enum {
    ADMISSION_SAMPLE_EVERY = 64,
    ADMISSION_HITS_PER_TIMING = 256,
    ADMISSION_ALLOWANCES_SAVED = 64,
    ADMISSION_TRIAL_LAPS = 8,
};

/* Each thread's own. */
struct sampler {
    uint32_t dice;
    uint16_t ages[2]; /* in calls, of the keys that are watched */
    uint32_t watched[2];
};

extern THREAD_LOCAL struct sampler admission_sampler;

/* Steps of the golden ratio keep out of step with any short loop. */
#define ADMISSION_DICE_STEP UINT32_C(0x9e3779b9)

static inline enum admission_mode admission_mode(const struct admission *account)
{
    return (enum admission_mode)RACY_LOAD(account->mode);
}

/*
 * For an account that is bypassing: whether this call is in the sample. Some keys always are, which
 * shows a second pass over very many. And now and then one is watched for a while, which shows a
 * loop over a few; the periods are primes.
 */
static inline bool admission_samples(uint32_t cheap_hash)
{
    struct sampler *sampler = &admission_sampler;
    for (int i = 0; i < 2; i++) {
        if (UNLIKELY(++sampler->ages[i] >= (i ? 1021 : 127))) {
            sampler->ages[i] = 0;
            sampler->watched[i] = cheap_hash;
        }
    }
    return cheap_hash * UINT32_C(0x9e3779b1) < UINT32_MAX / ADMISSION_SAMPLE_EVERY ||
           cheap_hash == sampler->watched[0] || cheap_hash == sampler->watched[1];
}

/* Others may then have stored its results. */
static inline bool admission_is_shared(const struct admission *account)
{
    return account->shareable && memo_is_sharing();
}

/* If false, skip the lookup and go on as after a miss. */
static inline bool admission_may_hit(const struct admission *account)
{
    return (RACY_LOAD(account->has_stored) || admission_is_shared(account)) &&
           admission_mode(account) != ADMISSION_TRIAL;
}

/* The debt that an account may run up. */
static inline int64_t admission_allowance(const struct admission *account)
{
    return 100000 + 32 * (int64_t)RACY_LOAD(account->price[COST_CHECK]);
}

static inline int64_t admission_saving(const struct admission *account)
{
    return (int64_t)RACY_LOAD(account->price[COST_REAL]) - RACY_LOAD(account->price[COST_HIT]);
}

/* Whether this call needs neither timing nor sampling, and may take a fast path. */
static inline bool admission_is_routine(const struct admission *account)
{
    uint32_t dice = admission_sampler.dice + ADMISSION_DICE_STEP;
    if (UNLIKELY(dice <= UINT32_MAX / ADMISSION_HITS_PER_TIMING ||
                 admission_mode(account) != ADMISSION_CACHING)) {
        return false;
    }
    admission_sampler.dice = dice;
    return true;
}

void admission_earn_slowly(struct admission *account, const struct admission *of_the_hit);

/* It writes nothing once the account is rich, so that threads do not pass its line round. */
static inline void admission_earn(struct admission *account, const struct admission *of_the_hit)
{
    if (UNLIKELY(!RACY_LOAD(account->is_rich))) {
        admission_earn_slowly(account, of_the_hit);
    }
}

void admission_note_hits_slowly(struct admission *account, unsigned hits);

static inline void admission_note_routine_hit(struct admission *account)
{
    admission_earn(account, account);
    if (UNLIKELY(RACY_LOAD(account->notes_hits))) {
        admission_note_hits_slowly(account, 1);
    }
}

/* `began` is 0 if this call is not one of those that are timed. */
struct stopwatch {
    int64_t began;
};

/* Before work of that kind. Use COST_HIT for a lookup, whatever comes of it. */
struct stopwatch admission_start(const struct admission *account, enum cost cost);

/* After a real call, a store or a check. It only measures. */
void admission_stop(struct admission *account, enum cost cost, struct stopwatch stopwatch);

/* After a lookup. `hits` is 1, or the number that it stands for where a fast path notes none. */
void admission_note_hits(struct admission *account, unsigned hits, struct stopwatch stopwatch);
void admission_note_miss(struct admission *account, struct stopwatch stopwatch);

void admission_note_checks(struct admission *account, unsigned checks);

/*
 * Whether to store this many results at first sight. If not, ask the doorkeeper about their keys,
 * and give its answer to admission_admits.
 */
bool admission_speculates(struct admission *account, unsigned results);
bool admission_admits(struct admission *account, unsigned results, bool seen_before);

/* In place of those, for a result whose store takes a check. It asks the doorkeeper itself. */
bool admission_admits_checked(struct admission *account, uint64_t hash);

/* If so, ask that before the lookup, and spare it: what is refused has not been stored either. */
bool admission_expects_misses(const struct admission *account);

struct probe {
    int64_t began;
    uint64_t number;
    int calls;
    int saved_errno;
};

bool admission_probe_step(struct admission *account, struct probe *probe);

/*
 * For a kind whose repeats the kernel may answer from a cache of its own, where the time of a miss
 * says nothing of what a hit saves. After admission_note_hits, and before the result is replayed:
 *
 *     ADMISSION_PROBE(account) { the real call, with its result thrown away }
 *
 * The block runs only under a summary, for few hits, and keeps errno.
 */
#define ADMISSION_PROBE(account)                                                                   \
    for (struct probe probe_ = {0}; UNLIKELY(probe_.calls || RACY_LOAD((account)->wants_probe)) && \
                                    admission_probe_step(account, &probe_);)

/* Whether a store would displace nothing, with a wide margin. */
bool admission_table_has_room(const struct admission *account);

/* For the rest of this folder. */
int64_t admission_measured(const struct admission *account, enum cost cost);
bool admission_is_plainly_dear(const struct admission *account); /* over many real calls */
bool admission_table_is_full(const struct admission *account);
bool admission_is_filling(const struct admission *account); /* on free misses */
void admission_book(struct admission *account, int64_t gain);
void admission_begin_bypassing(struct admission *account);
void admission_lend(struct admission *account);

#endif
