/* What the paper proves of a cache of k entries and α ways, against a full one of (1 - δ) k. */
#ifndef SACACHE_MODEL_BOUNDS_H
#define SACACHE_MODEL_BOUNDS_H

#include <stdbool.h>
#include <stdint.h>

#define BOUNDS_DELTA_MAX 0.5

/* The least δ that the balls-and-bins lemma allows: sqrt(12 ln(k/α) / α). It may exceed 1. */
double bounds_least_delta(uint64_t entries, uint64_t ways);

/* Whether the lemma says anything at this δ. */
bool bounds_hold(uint64_t entries, uint64_t ways, double delta);

/* The fewest ways at which it holds for some δ. */
uint64_t bounds_least_ways(uint64_t entries);

/* (1 - δ) k, rounded down, and at least 1. */
uint64_t bounds_smaller_cache(uint64_t entries, double delta);

/* The lemma's bound on the chance that (1 - δ) k keys overfill some set: exp(-δ² α / 12). */
double bounds_overflow(uint64_t ways, double delta);

/* The exact chance that more than `ways` of `keys` keys fall in one given set. */
double bounds_binomial_tail(uint64_t keys, uint64_t sets, uint64_t ways);

/* The sum of that over the sets, up to 1: no less than the chance that some set is overfull. */
double bounds_any_set(uint64_t keys, uint64_t sets, uint64_t ways);

/* The most keys for which that sum stays within `chance`, which is below 1/2. */
uint64_t bounds_most_keys(uint64_t sets, uint64_t ways, double chance);

#endif
