/* One function's counts at one moment, so that their sum is right while other threads go on. */
#ifndef SACACHE_RECORDING_CALL_COUNTS_H
#define SACACHE_RECORDING_CALL_COUNTS_H

#include "runtime/memo.h"

struct call_counts {
    uint64_t calls;
    uint64_t outcomes[OUTCOME_COUNT];
};

static inline struct call_counts call_counts_of(const struct memo_function *function)
{
    struct call_counts counts = {0};
    for (int i = 0; i < OUTCOME_COUNT; i++) {
        counts.outcomes[i] = atomic_load_explicit(&function->outcomes[i], memory_order_relaxed);
        counts.calls += counts.outcomes[i];
    }
    return counts;
}

#endif
