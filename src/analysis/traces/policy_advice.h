/* Whether S3-FIFO would miss less than LRU on a trace: at the size advised, and at smaller ones. */
#ifndef SACACHE_ANALYSIS_TRACES_POLICY_ADVICE_H
#define SACACHE_ANALYSIS_TRACES_POLICY_ADVICE_H

#include "analysis/traces/sizing.h"

enum {
    COMPARISONS_MAX = 5
};

struct comparison {
    uint64_t entries;
    uint32_t ways;
    uint64_t lru_misses;
    uint64_t s3fifo_misses; /* under the first seed or, if that one wins, the worst of all */
    bool s3fifo_wins;       /* by more than the tolerance, and than 1% */
};

struct policy_advice {
    struct comparison sizes[COMPARISONS_MAX]; /* that advised, then smaller and smaller ones */
    size_t size_count;
};

/* `chosen` is the advice for LRU. */
struct policy_advice policy_advice_find(struct replay *replay, const struct question *question,
                                        const struct step *chosen);

/* The cache to advise in place of LRU's, or NULL. */
static inline const struct comparison *policy_advice_s3fifo(const struct policy_advice *advice)
{
    return advice->sizes[0].s3fifo_wins ? &advice->sizes[0] : NULL;
}

static inline double change_of(const struct comparison *size)
{
    return (double)size->s3fifo_misses / (double)size->lru_misses - 1;
}

#endif
