/* A seeded stream of numbers, the same on every machine. */
#ifndef SACACHE_TESTS_RANDOM_H
#define SACACHE_TESTS_RANDOM_H

#include "cache/hash.h"

struct random {
    uint64_t state;
};

static inline uint64_t random_next(struct random *random)
{
    return hash_mix(random->state += UINT64_C(0x9e3779b97f4a7c15));
}

static inline uint64_t random_below(struct random *random, uint64_t limit)
{
    return random_next(random) % limit;
}

#endif
