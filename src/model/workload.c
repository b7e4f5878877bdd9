/* Draws the keys of the synthetic traces. */
#include "model/workload.h"

#include "cache/hash.h"

#include <math.h>

/* SplitMix64. */
static uint64_t next_random(struct workload *workload)
{
    return hash_mix(workload->random += UINT64_C(0x9e3779b97f4a7c15));
}

/* The area under x^-exponent from 1 to x. expm1 keeps it accurate for exponents near 1. */
static double area_to(double x, double exponent)
{
    double rise = 1 - exponent;
    return rise == 0 ? log(x) : expm1(rise * log(x)) / rise;
}

static double area_inverse(double area, double exponent)
{
    double rise = 1 - exponent;
    return exp(rise == 0 ? area : log1p(fmax(-1, rise * area)) / rise);
}

void workload_start(struct workload *workload)
{
    workload->random = hash_mix(workload->seed);
    workload->area_first = area_to(1.5, workload->exponent) - 1;
    workload->area_last = area_to((double)workload->keys + 0.5, workload->exponent);
}

/*
 * Rejection-inversion, after Hörmann and Derflinger: exact, with no table. The curve is convex, so
 * the area within 1/2 of a rank is at least the rank's weight, and the excess is rejected.
 */
static uint64_t next_zipf(struct workload *workload)
{
    double exponent = workload->exponent;
    for (;;) {
        double share = (double)(next_random(workload) >> 11) * 0x1p-53;
        double area = workload->area_first + share * (workload->area_last - workload->area_first);
        double rank = fmin(fmax(round(area_inverse(area, exponent)), 1), (double)workload->keys);
        if (area >= area_to(rank + 0.5, exponent) - pow(rank, -exponent)) {
            return (uint64_t)rank - 1;
        }
    }
}

uint64_t workload_next(struct workload *workload)
{
    uint64_t position = workload->position++;
    uint64_t keys = workload->keys;
    switch (workload->kind) {
    case WORKLOAD_ZIPF:
        return next_zipf(workload);
    case WORKLOAD_UNIFORM:
        return (uint64_t)(((unsigned __int128)next_random(workload) * keys) >> 64);
    case WORKLOAD_LOOP:
        return position % keys;
    case WORKLOAD_ADVERSARY:
        return position / keys / workload->passes * keys + position % keys;
    default:
        return position;
    }
}

double adversary_log_phases(uint64_t ways, double delta)
{
    return log10(16) + 8 * delta * delta * (double)ways / (1 - delta) * M_LOG10E;
}

double adversary_log_passes(uint64_t ways, double ratio, double log_phases)
{
    return log10(ratio * (double)ways) + 2 * log_phases;
}
