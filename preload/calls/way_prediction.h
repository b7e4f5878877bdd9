/*
 * The set and way in which a short key was last found. Hashing it and searching its tags is half of
 * a hit. The slot is checked and promoted as on any hit, so a wrong prediction only wastes time.
 */
#ifndef SACACHE_CALLS_WAY_PREDICTION_H
#define SACACHE_CALLS_WAY_PREDICTION_H

#include "cache/set.h"

#include <sys/sdt.h>

enum {
    PREDICTION_BITS = 16
};

/* Set times SACACHE_WAYS_MAX, plus way. If that overflows, it is still some slot. */
extern __attribute__((visibility("hidden"))) uint32_t predictions[1 << PREDICTION_BITS];

ALWAYS_INLINE uint32_t *prediction_of(const uint64_t *key, size_t words)
{
    uint64_t hash = 0;
#pragma GCC unroll 8
    for (size_t i = 0; i < words; i++) {
        hash = (hash ^ key[i]) * UINT64_C(0x9e3779b97f4a7c15);
    }
    return &predictions[hash >> (64 - PREDICTION_BITS)];
}

ALWAYS_INLINE void prediction_note(const struct sacache *table, const uint64_t *key, size_t words,
                                   const struct slot *slot)
{
    uint32_t index = (uint32_t)(slot - table->slots);
    RACY_STORE(*prediction_of(key, words),
               index % table->set_count * SACACHE_WAYS_MAX + index / table->set_count);
}

/* On true, the entry is the most recent: slot_copy the reading. */
ALWAYS_INLINE bool prediction_take(struct kernels kernels, struct sacache *table,
                                   const uint64_t *key, size_t words, struct slot_reading *reading)
{
    uint32_t prediction = RACY_LOAD(*prediction_of(key, words));
    uint32_t set = prediction / SACACHE_WAYS_MAX;
    uint32_t way = prediction % SACACHE_WAYS_MAX;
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
