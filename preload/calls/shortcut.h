/*
 * The set and way in which a short key was last found. Hashing it and searching its tags is half of
 * a hit. The slot is checked and promoted as on any hit, so a wrong shortcut only wastes time.
 */
#ifndef SACACHE_CALLS_SHORTCUT_H
#define SACACHE_CALLS_SHORTCUT_H

#include "cache/set.h"

#include <sys/sdt.h>

enum {
    SHORTCUT_BITS = 16
};

/* Set times SACACHE_WAYS_MAX, plus way. If that overflows, it is still some slot. */
extern __attribute__((visibility("hidden"))) uint32_t shortcuts[1 << SHORTCUT_BITS];

ALWAYS_INLINE uint32_t *shortcut_of(const uint64_t *key, size_t words)
{
    uint64_t hash = 0;
#pragma GCC unroll 8
    for (size_t i = 0; i < words; i++) {
        hash = (hash ^ key[i]) * UINT64_C(0x9e3779b97f4a7c15);
    }
    return &shortcuts[hash >> (64 - SHORTCUT_BITS)];
}

ALWAYS_INLINE void shortcut_note(const struct sacache *table, const uint64_t *key, size_t words,
                                 const struct slot *slot)
{
    uint32_t index = (uint32_t)(slot - table->slots);
    RACY_STORE(*shortcut_of(key, words),
               index % table->set_count * SACACHE_WAYS_MAX + index / table->set_count);
}

/* On true, the entry is the most recent: slot_copy the reading. */
ALWAYS_INLINE bool shortcut_take(struct kernels kernels, struct sacache *table, const uint64_t *key,
                                 size_t words, struct slot_reading *reading)
{
    uint32_t shortcut = RACY_LOAD(*shortcut_of(key, words));
    uint32_t set = shortcut / SACACHE_WAYS_MAX;
    uint32_t way = shortcut % SACACHE_WAYS_MAX;
    if (!slot_open(set_slot(table, set, way), (uint32_t)table_rehashes(table), key,
                   words * sizeof *key, reading)) {
        return false;
    }
    set_touch(kernels, table, set, way);
    /* perf drops a constant argument, and the kernel then refuses a site unlike the others. */
    uint64_t no_fingerprint = 0;
    __asm__("" : "+r"(no_fingerprint));
    STAP_PROBE2(sacache, hit, no_fingerprint, set);
    return true;
}

#endif
