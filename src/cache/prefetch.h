/*
 * A prefetch hint: where an entry was last found, in one word. A get reads tags, slot and value one
 * after another; a caller who kept the hint can have all three fetched at once. A stale hint only
 * wastes that.
 */
#ifndef SACACHE_CACHE_PREFETCH_H
#define SACACHE_CACHE_PREFETCH_H

#include "cache/set.h"

enum {
    CACHE_LINE = 64,
    HINT_SLOT_BITS = 22,   /* the rest is the value's cache line, in 48 bits of address */
    HINT_VALUE_LINES = 16, /* from there on the processor's own prefetching keeps up */
};

ALWAYS_INLINE uint64_t prefetch_hint_of(const struct sacache *table, struct slot_reading reading)
{
    return (uintptr_t)reading.value / CACHE_LINE << HINT_SLOT_BITS |
           (uint64_t)(reading.slot - table->slots) % (1 << HINT_SLOT_BITS);
}

ALWAYS_INLINE void prefetch_by_hint(struct sacache *table, uint64_t hint)
{
    uint32_t slot = hint % (1 << HINT_SLOT_BITS);
    uint32_t set = slot % table->set_count;
    uintptr_t value = (hint >> HINT_SLOT_BITS) * CACHE_LINE;
    __builtin_prefetch(&table->slots[slot]);
    __builtin_prefetch(set_tags(table, set));
    __builtin_prefetch(set_tags(table, set) + LINE_LANES);
    __builtin_prefetch(row_ranks(set_row(table, set)));
    __builtin_prefetch(row_ranks(set_row(table, set)) + LINE_LANES);
#pragma GCC unroll 16
    for (uintptr_t line = 0; line < HINT_VALUE_LINES; line++) {
        __builtin_prefetch((const void *)(value + line * CACHE_LINE));
    }
}

#endif
