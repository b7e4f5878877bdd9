/*
 * SACACHE_ADAPT for functions. Hits earn a binding credit and misses spend it. When none is left it
 * steps aside, and looks at about one call for each SAMPLE_PERIOD of time spent in such functions.
 * When those samples repeat, it comes back.
 */
#ifndef SACACHE_CALLS_PROFIT_H
#define SACACHE_CALLS_PROFIT_H

#include "calls/binding.h"

enum {
    PROFIT_HITS_PER_NOTE = 256
};

extern THREAD_LOCAL int32_t profit_budget; /* ticks until this thread's next sample */
extern THREAD_LOCAL uint32_t profit_dice;

struct ledger profit_new_ledger(void);

/* Steps of the golden ratio keep out of step with any short loop. */
#define PROFIT_DICE_STEP UINT32_C(0x9e3779b9)

/* True once in `odds` calls. */
static inline bool profit_roll(uint32_t odds)
{
    return (profit_dice += PROFIT_DICE_STEP) <= UINT32_MAX / odds;
}

/* Rolls for a hit, unless that one would have to be noted. */
static inline bool profit_skip_hit(void)
{
    uint32_t next = profit_dice + PROFIT_DICE_STEP;
    if (UNLIKELY(next <= UINT32_MAX / PROFIT_HITS_PER_NOTE)) {
        return false;
    }
    profit_dice = next;
    return true;
}

static inline bool profit_is_aside(const struct binding *binding)
{
    return RACY_LOAD(binding->weight) != 0;
}

/* During a trial even hits make the real call, to time it warm. */
static inline bool profit_is_on_trial(const struct binding *binding)
{
    return RACY_LOAD(binding->ledger.on_trial);
}

/* For a binding that has stepped aside: whether to look at this call. */
bool profit_wants_sample(const struct binding *binding);

/* `found` is whether the table had it. */
void profit_note_sample(struct binding *binding, const void *key, size_t key_size, bool found);

/* For one hit in PROFIT_HITS_PER_NOTE. */
void profit_note_hits(struct binding *binding, size_t size);

/* Returns OUTCOME_MISS, or the reason not to store this one. `size` is of the key and the value. */
enum outcome profit_note_miss(struct binding *binding, const void *key, size_t key_size,
                              size_t size);

/* For a call that was looked at in vain, and cannot be stored. */
void profit_note_waste(struct binding *binding, size_t size);

/* Makes the real call, and now and then times it. */
void profit_call(struct binding *binding, struct frame *frame);

#endif
