/* Finds by replay the entries, the ways and the policy that a trace needs. */
#ifndef SACACHE_ANALYSIS_TRACES_SIZING_H
#define SACACHE_ANALYSIS_TRACES_SIZING_H

#include "analysis/traces/replay.h"

enum {
    SIZING_STEPS_MAX = 11, /* 1, 2, 4, ... SACACHE_WAYS_MAX */
    ADVICE_SIZINGS_MAX = 8,
    COMPARISONS_MAX = 5,
    POLICY_COUNT = SACACHE_POLICY_KEEP + 1,
};

struct question {
    double tolerance;
    uint64_t entries; /* 0 to take them from the curve */
    size_t seed_count;
    struct sacache_config settings; /* the way of rehashing, and the first seed */
    struct period period;           /* see replay_rehash_period */
};

struct step {
    uint32_t ways;
    uint64_t entries;         /* rounded up to a multiple of the ways */
    uint64_t misses;          /* under the first seed or, if that one does, the worst of all */
    uint64_t full_lru_misses; /* with as many entries */
};

/* One size of cache, with more and more ways. */
struct sizing {
    uint64_t entries;
    struct step steps[SIZING_STEPS_MAX];
    size_t step_count;
    bool met; /* the last step is within the tolerance */
};

struct size_advice {
    uint64_t knee; /* where the curve flattens; 0 if no key repeats, and then there is no more */
    struct sizing sizings[ADVICE_SIZINGS_MAX]; /* each twice the size of the one before */
    size_t sizing_count;
    struct step chosen; /* the first within the tolerance, or else the closest */
    bool met;
};

struct size_advice size_advice_find(struct replay *replay, const struct question *question);

static inline double step_excess(const struct step *step)
{
    return ((double)step->misses - (double)step->full_lru_misses) / (double)step->full_lru_misses;
}

struct comparison {
    uint64_t entries;
    uint32_t ways;
    uint64_t misses[POLICY_COUNT]; /* under the first seed or, if that one wins, the worst of all */
    bool wins[POLICY_COUNT];       /* over LRU, by more than the tolerance and than 1% */
    enum sacache_policy best;      /* of those that win, or else LRU */
};

struct policy_advice {
    struct comparison sizes[COMPARISONS_MAX]; /* that advised, then smaller and smaller ones */
    size_t size_count;
};

/* `chosen` is the advice for LRU. */
struct policy_advice policy_advice_find(struct replay *replay, const struct question *question,
                                        const struct step *chosen);

/* The period with which a policy is measured. */
uint64_t policy_advice_period(const struct question *question, enum sacache_policy policy,
                              uint64_t entries);

static inline double comparison_change(const struct comparison *size, enum sacache_policy policy)
{
    return (double)size->misses[policy] / (double)size->misses[SACACHE_POLICY_LRU] - 1;
}

#endif
