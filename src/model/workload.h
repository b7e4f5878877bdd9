/* Synthetic request sequences, the paper's adversary among them. Keys count from 0. */
#ifndef SACACHE_MODEL_WORKLOAD_H
#define SACACHE_MODEL_WORKLOAD_H

#include <stdint.h>

enum workload_kind {
    WORKLOAD_ZIPF, /* key i in proportion to 1 / (i + 1)^exponent */
    WORKLOAD_UNIFORM,
    WORKLOAD_LOOP,
    WORKLOAD_SCAN,      /* never the same key twice */
    WORKLOAD_ADVERSARY, /* loops `passes` times over `keys` keys, then over as many new ones */
};

/* Zero it, fill in the first group of fields, and call workload_start. */
struct workload {
    enum workload_kind kind;
    uint64_t keys;
    uint64_t passes;
    double exponent;
    uint64_t seed;

    uint64_t position;
    uint64_t random;
    double area_first;
    double area_last;
};

void workload_start(struct workload *workload);
uint64_t workload_next(struct workload *workload);

/* Logarithms to base 10, since the numbers themselves soon overflow any type. */
double adversary_log_phases(uint64_t ways, double delta); /* s = 16 exp(8 δ² α / (1 - δ)) */
double adversary_log_passes(uint64_t ways, double ratio, double log_phases); /* t = c α s² */

#endif
