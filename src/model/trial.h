/* One cache run over one trace, with its misses counted and classed. */
#ifndef SACACHE_MODEL_TRIAL_H
#define SACACHE_MODEL_TRIAL_H

#include "model/model.h"

/* A miss that is neither cold nor a conflict is a capacity miss. */
struct tally {
    uint64_t requests;
    uint64_t misses;
    uint64_t cold;     /* the key's first request */
    uint64_t conflict; /* a full LRU with as many entries hit */
    uint64_t full_lru_misses;
    uint64_t evictions; /* times that a full set made room */
};

/* Zero it and fill in the first group of fields. */
struct trial {
    struct model_config config;
    uint64_t baseline_entries; /* of a full cache with the same policy, for bad evictions; or 0 */
    bool by_set;
    bool by_function;

    struct tally total;
    struct tally *sets;
    struct tally *functions;
    size_t function_capacity;
    uint64_t rehashes;
    uint64_t baseline_misses;
    uint64_t bad_evictions;

    struct model *model;
    struct model *baseline;
};

bool trial_add(struct trial *trial, const struct batch *batch); /* false if out of memory */
void trial_release(struct trial *trial);

static inline uint64_t tally_capacity(const struct tally *tally)
{
    return tally->misses - tally->cold - tally->conflict;
}

static inline uint32_t trial_set_count(const struct trial *trial)
{
    return (uint32_t)(trial->config.entries / trial->config.ways);
}

/* All zeros for a set or function that no request reached. */
struct tally trial_set(const struct trial *trial, size_t set);
struct tally trial_function(const struct trial *trial, size_t function);

#endif
