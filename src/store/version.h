/* A version stands for one state of one file. Contents are found by it, so they never go stale. */
#ifndef SACACHE_STORE_VERSION_H
#define SACACHE_STORE_VERSION_H

#include "cache/hash.h"

#include <stdbool.h>

struct version {
    uint64_t low;
    uint64_t high;
};

static inline bool versions_equal(struct version one, struct version other)
{
    return one.low == other.low && one.high == other.high;
}

/* Stands for a file where a mix-up costs only hits. Never 0. */
static inline uint64_t file_identity(uint64_t device, uint64_t inode)
{
    return hash_mix(hash_mix(device) + inode) | 1;
}

#endif
