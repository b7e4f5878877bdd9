/* The caches that `sacache sim` was asked to compare. */
#ifndef SACACHE_ANALYSIS_TRACES_PLAN_H
#define SACACHE_ANALYSIS_TRACES_PLAN_H

#include "analysis/traces/input.h"
#include "analysis/traces/variant.h"

enum {
    PLAN_TRIALS_MAX = 10000,
    PLAN_MAPS_MAX = 8 /* heat maps on a page */
};

struct plan {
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

struct plan plan_make(const struct arguments *arguments, const struct input *input);
void plan_release(struct plan *plan);

#endif
