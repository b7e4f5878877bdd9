/* One of the caches that `sacache sim` compares, under each of its seeds. */
#ifndef SACACHE_ANALYSIS_TRACES_VARIANT_H
#define SACACHE_ANALYSIS_TRACES_VARIANT_H

#include "model/trial.h"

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

#endif
