/* The caches that `sacache sim` was asked to compare. */
#ifndef SACACHE_ANALYSIS_TRACES_PLAN_H
#define SACACHE_ANALYSIS_TRACES_PLAN_H

#include "analysis/traces/replay.h"
#include "analysis/traces/variant.h"

enum {
    PLAN_TRIALS_MAX = 10000,
    PLAN_MAPS_MAX = 8 /* heat maps on a page */
};

struct plan {
    struct sacache_config settings; /* for what a variant leaves open */
    struct period period;
    struct variant *variants;
    size_t listed_count; /* those asked for; the rest only complete the page's charts */
    size_t variant_count;
    struct trial *trials;
    size_t trial_count;
    size_t seed_count;
    double delta; /* negative if bad evictions are not wanted */
    bool by_set;
    bool by_function;
    bool curve;
};

/* A usage error if that is too many. */
void plan_check_size(size_t trials);

/* Takes `size`, `full`, and the policy, ways and rehashing; passes over what is already there. */
void plan_add(struct plan *plan, struct variant variant);
void plan_finish(struct plan *plan, bool has_page, bool recorded);
void plan_release(struct plan *plan);

#endif
