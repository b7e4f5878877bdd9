/* What the paper promises of a cache on any trace, beside the exact chances. */
#ifndef SACACHE_ANALYSIS_TRACES_GUARANTEE_H
#define SACACHE_ANALYSIS_TRACES_GUARANTEE_H

#include <stdbool.h>
#include <stdint.h>

struct guarantee {
    uint64_t entries;
    uint64_t ways;
    double least_delta;  /* that the paper's bound needs */
    double delta;        /* at which the chances are taken */
    bool holds;          /* the bound says something there */
    uint64_t keys;       /* (1 - δ) k */
    double bound;        /* on the chance that they overfill some set; NaN unless it holds */
    double tail;         /* the exact chance that they overfill one given set */
    double any_set;      /* its sum over the sets */
    uint64_t safe_keys;  /* the most for which that is below 1% */
    uint64_t least_ways; /* at which the bound holds, at this size */
};

/* With a negative `delta`, takes the least that the bound allows, or else 1/2. */
struct guarantee guarantee_of(uint64_t entries, uint64_t ways, double delta);

#endif
