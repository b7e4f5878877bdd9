/*
 * The one answer to "is this worth looking up, or storing?", which is SACACHE_ADAPT. Each kind of
 * result has an account, in which three ideas meet:
 *
 *   costs.c      What does each piece of work cost? A sample of it is timed.
 *   filter.c     Will this result be used? It is stored when its key comes again, or sooner where
 *                a wrong guess is cheap.
 *   admission.c  Does caching pay? Hits earn what they save, and work done in vain is charged. An
 *                account in debt is bypassed, but for a sample of its keys that stands for the
 *                whole, and resumes when that sample pays.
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

/* Times, prices and balances are in nanoseconds. */
struct estimate {
    int64_t mean; /* times 1,024 */
    uint32_t expected;
    uint16_t timings;
    uint8_t slow_streak;    /* the latest timings that were each far above `expected` */
    uint8_t outlier_window; /* timings left in which a second outlier is believed */
};

struct admission_costs {
    uint32_t price[COST_COUNT]; /* the expected cost, until the measured one is beyond doubt */
    bool calibrated;            /* as it then is for all of them */
    bool is_observed;           /* a log slows our own work, which keeps its expected prices */
    bool has_fast_path;         /* or would have, were it not observed: see countdown.h */
    uint32_t timed_hits;        /* since the last trial */
    uint32_t trial_calls;       /* left in this one */
    struct estimate estimates[COST_COUNT];
};

struct admission_filter {
    uint32_t unused_stores; /* since the last hit */
    int32_t speculation;    /* results stored at first sight, less those that repeats have earned */
    bool has_hit;           /* after any such stores */
};

struct admission_ledger {
    int64_t balance;
    int64_t warmup_misses; /* that are not charged, until the table is full */
    uint8_t backoff;       /* the times that caching has resumed since it last paid */
};

/* For the summary of `sacache run`: see meter.h. */
struct admission_meter {
    const char *name; /* what an account that is not static is called in every process */
    struct run_account *counters;
    bool has_timed_real_call;
    bool wants_probe;
};

struct admission {
    uint8_t mode;
    bool is_steady; /* a routine hit would change nothing here, so threads need not write */
    bool shareable; /* its results go to the shared table, if there is one */
    struct admission_filter filter;
    struct admission_ledger ledger;
    struct admission_costs costs;
    struct admission_meter meter;
};

/* A new account, from the costs to be expected on an ordinary machine. */
#define ADMISSION(...) ADMISSION_OF(false, __VA_ARGS__)
#define ADMISSION_SHAREABLE(...) ADMISSION_OF(true, __VA_ARGS__)
/* clang-format off */
#define ADMISSION_OF(shares, real, hit, lookup, store, check)                                      \
    {.shareable = (shares), .costs.price = {real, hit, lookup, store, check},                      \
     .costs.estimates = {{.expected = (real)}, {.expected = (hit)}, {.expected = (lookup)},        \
                         {.expected = (store)}, {.expected = (check)}}}
/* clang-format on */

enum {
    ADMISSION_SAMPLE_EVERY = 64,
    ADMISSION_HITS_PER_TIMING = 256,
};

/* Each thread's own. */
struct sampler {
    uint32_t random;
    uint16_t ages[2]; /* in calls, of the keys that are watched */
    uint32_t watched[2];
};

extern THREAD_LOCAL struct sampler admission_sampler;

/* Steps of the golden ratio keep out of step with any short loop. */
#define ADMISSION_RANDOM_STEP UINT32_C(0x9e3779b9)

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

/* If false, skip the lookup and go on as after a miss. */
static inline bool admission_may_hit(const struct admission *account)
{
    return admission_mode(account) != ADMISSION_TRIAL;
}

static inline int64_t admission_price(const struct admission *account, enum cost cost)
{
    return RACY_LOAD(account->costs.price[cost]);
}

/* On an ordinary machine. */
static inline int64_t admission_expected(const struct admission *account, enum cost cost)
{
    return account->costs.estimates[cost].expected;
}

static inline int64_t admission_saving(const struct admission *account)
{
    return admission_price(account, COST_REAL) - admission_price(account, COST_HIT);
}

/* Whether this call needs neither timing nor sampling, and may take a fast path. */
static inline bool admission_is_routine(const struct admission *account)
{
    uint32_t random = admission_sampler.random + ADMISSION_RANDOM_STEP;
    if (UNLIKELY(random <= UINT32_MAX / ADMISSION_HITS_PER_TIMING ||
                 admission_mode(account) != ADMISSION_CACHING)) {
        return false;
    }
    admission_sampler.random = random;
    return true;
}

void admission_earn_slowly(struct admission *account, const struct admission *of_the_hit);
void admission_note_routine_hit_slowly(struct admission *account);

/* Credits one account with what a hit of another saves. */
static inline void admission_earn(struct admission *account, const struct admission *of_the_hit)
{
    if (UNLIKELY(!RACY_LOAD(account->is_steady))) {
        admission_earn_slowly(account, of_the_hit);
    }
}

static inline void admission_note_routine_hit(struct admission *account)
{
    if (UNLIKELY(!RACY_LOAD(account->is_steady))) {
        admission_note_routine_hit_slowly(account);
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
    for (struct probe probe_ = {0};                                                                \
         UNLIKELY(probe_.calls || RACY_LOAD((account)->meter.wants_probe)) &&                      \
         admission_probe_step(account, &probe_);)

/* Whether a store would displace nothing, with a wide margin. */
bool admission_table_has_room(const struct admission *account);

#endif
