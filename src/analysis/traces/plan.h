/* The caches that `sacache sim` was asked to compare. */
#ifndef SACACHE_ANALYSIS_TRACES_PLAN_H
#define SACACHE_ANALYSIS_TRACES_PLAN_H

#include "analysis/traces/replay.h"

enum {
    PLAN_TRIALS_MAX = 10000,
    PLAN_MAPS_MAX = 8 /* heat maps on a page */
};

/* One cache, under each of its seeds. */
struct variant {
    struct model_config config; /* with the first seed */
    uint64_t size;              /* the entries before they were rounded up */
    bool full;                  /* it is `--ways full` */
    bool mapped;                /* the page has its heat map */
    struct trial *trials;
    size_t trial_count;
};

/* "off", "full" or "incremental", with " by accesses" where that applies. */
const char *variant_rehash(const struct variant *variant);

/* "lru, 4,096 entries, 64 ways, rehash off", to free. */
char *variant_describe(const struct variant *variant);

/* Whether they are the same but for their ways, so that a chart may join them. */
bool variants_differ_only_in_ways(const struct variant *one, const struct variant *other);

struct spread {
    uint64_t least;
    uint64_t most;
    double mean;
    double deviation; /* the sample's */
};

/* Of the misses under its seeds. */
struct spread variant_spread(const struct variant *variant);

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

#endif
