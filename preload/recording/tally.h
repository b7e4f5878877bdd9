/* One function's counts at one moment, so that their sum is right while other threads go on. */
#ifndef SACACHE_RECORDING_TALLY_H
#define SACACHE_RECORDING_TALLY_H

#include "runtime/memo.h"

struct tally {
    uint64_t calls;
    uint64_t outcomes[OUTCOME_COUNT];
};

static inline struct tally tally_of(const struct memo_function *function)
{
    struct tally tally = {0};
    for (int i = 0; i < OUTCOME_COUNT; i++) {
        tally.outcomes[i] = atomic_load_explicit(&function->outcomes[i], memory_order_relaxed);
        tally.calls += tally.outcomes[i];
    }
    return tally;
}

#endif
