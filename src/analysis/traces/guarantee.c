/* Works out the paper's guarantee for a cache. */
#include "analysis/traces/guarantee.h"

#include "model/bounds.h"

#include <math.h>

#define SMALL_CHANCE 0.01

struct guarantee guarantee_of(uint64_t entries, uint64_t ways, double delta)
{
    double least_delta = bounds_least_delta(entries, ways);
    delta = delta < 0 ? fmin(least_delta, BOUNDS_DELTA_MAX) : delta;
    uint64_t keys = bounds_smaller_cache(entries, delta);
    bool holds = ways < entries && bounds_hold(entries, ways, delta);
    return (struct guarantee){
        .entries = entries,
        .ways = ways,
        .least_delta = least_delta,
        .delta = delta,
        .holds = holds,
        .keys = keys,
        .bound = holds ? bounds_overflow(ways, delta) : NAN,
        .tail = bounds_binomial_tail(keys, entries / ways, ways),
        .any_set = bounds_any_set(keys, entries / ways, ways),
        .safe_keys = bounds_most_keys(entries / ways, ways, SMALL_CHANCE),
        .least_ways = bounds_least_ways(entries),
    };
}
