/* Finds by replay the entries and the ways that a trace needs. */
#ifndef SACACHE_ANALYSIS_TRACES_SIZING_H
#define SACACHE_ANALYSIS_TRACES_SIZING_H

#include "analysis/traces/replay.h"

enum {
    SIZING_STEPS_MAX = 11, /* 1, 2, 4, ... SACACHE_WAYS_MAX */
    ADVICE_SIZINGS_MAX = 8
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

struct advice {
    uint64_t knee; /* where the curve flattens; 0 if no key repeats, and then there is no more */
    struct sizing sizings[ADVICE_SIZINGS_MAX]; /* each twice the size of the one before */
    size_t sizing_count;
    struct step chosen; /* the first within the tolerance, or else the closest */
    bool met;
};

struct advice advice_find(struct replay *replay, const struct question *question);

/* LRU with the question's rehashing and first seed. */
struct model_config advice_config(const struct question *question, uint64_t size, uint32_t ways);

/*
 * The most of `misses` and those of this cache under the question's other seeds. What does under
 * one hash may not under the next, and each run draws its own.
 */
uint64_t advice_worst_misses(struct replay *replay, const struct question *question,
                             struct model_config config, uint64_t misses);

static inline double step_excess(const struct step *step)
{
    return ((double)step->misses - (double)step->full_lru_misses) / (double)step->full_lru_misses;
}

#endif
