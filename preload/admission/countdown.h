/*
 * The admission policy for calls of a few nanoseconds, where a hash or a clock costs too much.
 *
 * While such an account is bypassed, a countdown picks the sample. And one call between two clock
 * reads shows its latency, of which a pipeline hides an unknown part. So what a hit saves is timed
 * over batches of calls as the program makes them: by turns on the fast path, and real.
 */
#ifndef SACACHE_ADMISSION_COUNTDOWN_H
#define SACACHE_ADMISSION_COUNTDOWN_H

#include "admission/admission.h"
#include "runtime/module.h"

/* Thread-local data must be small, so it is pooled. Threads that share only blur their timings. */
enum {
    COUNTDOWN_THREADS = 64
};

static inline uint32_t countdown_thread(void)
{
    return lock_self() % COUNTDOWN_THREADS;
}

struct paced_account {
    struct admission base;
    int32_t saving;    /* of a hit on the fast path, by the last trial; or 0 */
    uint32_t hit_pace; /* from one such hit to the next, by the last trial; or 0 */
    uint32_t batches;  /* since the last trial */
    int32_t evidence;  /* of repeats, in the sample */
    bool on_trial;
};

/* One thread's, for one account. */
struct countdown {
    int32_t passes;     /* calls to make for real, unseen. Negated if each must be counted */
    uint8_t hits;       /* on the fast path. A batch ends when it comes round to 0 */
    uint8_t quick_lead; /* of the samples that came too fast for hits to pay, over the others */
    uint16_t period;    /* the passes since the last sample */
    int64_t sampled_at;
};

/* The summary of `sacache run` makes do with the passes of each period, once that has ended. */
static inline bool countdown_counts_each_pass(void)
{
    return settings.log || settings.stats;
}

/* While this holds, a call is one of the countdown's passes if any are left. */
static inline bool countdown_is_running(const struct paced_account *account)
{
    return admission_mode(&account->base) == ADMISSION_BYPASSING || RACY_LOAD(account->on_trial);
}

/* After the hit that ends a batch. Hits on the fast path are not noted otherwise. */
void countdown_end_batch(struct paced_account *account, struct countdown *countdown);

/* For each call that the fast path does not answer. */
void countdown_note_slow_call(const struct paced_account *account);

/*
 * For a call of a bypassed account that found no pass left, once the doorkeeper has seen its key.
 * Returns true if calls have long come so fast that no hit could pay, and even the countdown costs.
 */
bool countdown_note_sample(struct paced_account *account, struct countdown *countdown,
                           struct stopwatch stopwatch, bool seen_before);

#endif
