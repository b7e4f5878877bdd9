/* How entries and ways are chosen when the user leaves them open. */
#ifndef SACACHE_CACHE_GEOMETRY_H
#define SACACHE_CACHE_GEOMETRY_H

#include "cache/sacache.h"

#include <stdbool.h>

enum {
    GEOMETRY_DEFAULT_ENTRIES = 65536,
    GEOMETRY_DEFAULT_ENTRY_SIZE = 4096,
    GEOMETRY_DEFAULT_PERIOD_FACTOR = 16,
    GEOMETRY_KEEP_PERIOD_FACTOR = 1024,
};

/* Under `keep` a rehash costs most of an epoch's hits, and an overfull set only its excess. */
static inline uint64_t geometry_period_factor(enum sacache_policy policy)
{
    return policy == SACACHE_POLICY_KEEP ? GEOMETRY_KEEP_PERIOD_FACTOR
                                         : GEOMETRY_DEFAULT_PERIOD_FACTOR;
}

/* The least power of two that reaches 4 log2 k, and never more than k. */
static inline uint32_t geometry_auto_ways(uint64_t entries)
{
    uint32_t ways = 4;
    while (ways < 256 && (UINT64_C(1) << (ways / 4)) < entries) {
        ways *= 2;
    }
    return ways < entries ? ways : (uint32_t)entries;
}

static inline uint64_t geometry_round_up(uint64_t count, uint64_t multiple)
{
    return (count + multiple - 1) / multiple * multiple;
}

/* Fills in the defaults. False if a setting is out of range. */
static inline bool geometry_complete(struct sacache_config *config, enum sacache_policy policy)
{
    if (!config->entries) {
        config->entries = GEOMETRY_DEFAULT_ENTRIES;
    }
    if (!config->entry_size) {
        config->entry_size = GEOMETRY_DEFAULT_ENTRY_SIZE;
    }
    if (!config->ways) {
        config->ways = geometry_auto_ways(config->entries);
    }
    if (config->entries > SACACHE_ENTRIES_MAX || config->entry_size > SACACHE_ENTRY_SIZE_MAX ||
        config->ways > SACACHE_WAYS_MAX || config->ways > config->entries ||
        (unsigned)config->rehash > SACACHE_REHASH_OFF || (unsigned)policy > SACACHE_POLICY_KEEP) {
        return false;
    }
    config->entries = geometry_round_up(config->entries, config->ways);
    if (!config->rehash_period) {
        config->rehash_period = geometry_period_factor(policy) * config->entries;
    }
    return true;
}

#endif
