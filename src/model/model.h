/* A cache of the paper: any policy, any associativity, any way of rehashing. */
#ifndef SACACHE_MODEL_MODEL_H
#define SACACHE_MODEL_MODEL_H

#include "cache/sacache.h"
#include "model/batch.h"
#include "model/policy.h"

struct model_config {
    struct policy policy;
    uint64_t entries; /* a multiple of the ways, at most SACACHE_ENTRIES_MAX */
    uint32_t ways;    /* equal to the entries in a fully associative cache */
    enum sacache_rehash rehash;
    bool by_accesses; /* hits count towards the period too, which the paper warns against */
    uint64_t rehash_period;
    uint64_t seed;
};

struct model_outcome {
    uint32_t set; /* under the hash in force when the request arrived */
    bool hit;
    bool displaced; /* the set was full and made room; sweeps and rehashes do not count */
};

struct model;

struct model *model_create(const struct model_config *config); /* NULL if out of memory */
void model_destroy(struct model *model);

/*
 * Counts as bad each eviction, for any cause, of a key that `baseline` holds. The caller gives
 * each request to the baseline first.
 */
void model_compare_with(struct model *model, const struct model *baseline);

/* Call it before the requests of each batch. False if out of memory. */
bool model_prepare(struct model *model, const struct batch *batch);
struct model_outcome model_request(struct model *model, const struct batch *batch, size_t index);

/* The same for the requests from `start` to before `end`, and faster. */
void model_run(struct model *model, const struct batch *batch, size_t start, size_t end,
               struct model_outcome *outcomes);

bool model_holds(const struct model *model, uint32_t id);
uint64_t model_rehashes(const struct model *model);
uint64_t model_bad_evictions(const struct model *model);

#endif
