/* The paper's formulas, and exact binomial tails to hold them against. */
#include "model/bounds.h"

#include <math.h>

double bounds_least_delta(uint64_t entries, uint64_t ways)
{
    return sqrt(12 * log((double)entries / (double)ways) / (double)ways);
}

bool bounds_hold(uint64_t entries, uint64_t ways, double delta)
{
    return delta >= bounds_least_delta(entries, ways) && delta <= BOUNDS_DELTA_MAX;
}

uint64_t bounds_least_ways(uint64_t entries)
{
    uint64_t ways = 1;
    while (!bounds_hold(entries, ways, BOUNDS_DELTA_MAX)) {
        ways++;
    }
    return ways;
}

uint64_t bounds_smaller_cache(uint64_t entries, double delta)
{
    /* The nudge keeps 0.7 times 1000, say, from rounding down to 699. */
    double smaller = floor((1 - delta) * (double)entries * (1 + 1e-13));
    return smaller < 1 ? 1 : (uint64_t)smaller;
}

double bounds_overflow(uint64_t ways, double delta)
{
    return exp(-delta * delta * (double)ways / 12);
}

static double binomial_term(uint64_t keys, uint64_t sets, uint64_t load)
{
    long double n = keys;
    long double i = load;
    long double p = 1.0L / sets;
    return (double)expl(lgammal(n + 1) - lgammal(i + 1) - lgammal(n - i + 1) + i * logl(p) +
                        (n - i) * log1pl(-p));
}

double bounds_binomial_tail(uint64_t keys, uint64_t sets, uint64_t ways)
{
    if (keys <= ways || sets == 1) {
        return keys > ways;
    }
    /* Sum the side away from the mean, whose terms shrink, until they no longer count. */
    bool upper = keys / sets <= ways;
    double sum = 0;
    for (uint64_t load = upper ? ways + 1 : ways; load <= keys;
         load = upper ? load + 1 : load - 1) {
        double term = binomial_term(keys, sets, load);
        sum += term;
        if (term <= sum * 1e-18) {
            break;
        }
    }
    return upper ? sum : 1 - sum;
}

double bounds_any_set(uint64_t keys, uint64_t sets, uint64_t ways)
{
    return fmin(1, (double)sets * bounds_binomial_tail(keys, sets, ways));
}

uint64_t bounds_most_keys(uint64_t sets, uint64_t ways, double chance)
{
    uint64_t fitting = ways;
    uint64_t too_many = sets * ways + 1;
    while (too_many - fitting > 1) {
        uint64_t keys = fitting + (too_many - fitting) / 2;
        *(bounds_any_set(keys, sets, ways) <= chance ? &fitting : &too_many) = keys;
    }
    return fitting;
}
