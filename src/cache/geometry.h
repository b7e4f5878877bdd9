/* How entries and ways are chosen when the user leaves them open. */
#ifndef SACACHE_CACHE_GEOMETRY_H
#define SACACHE_CACHE_GEOMETRY_H

#include <stdint.h>

enum {
    GEOMETRY_DEFAULT_ENTRIES = 65536,
    GEOMETRY_DEFAULT_ENTRY_SIZE = 4096,
    GEOMETRY_DEFAULT_PERIOD_FACTOR = 16,
};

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

#endif
