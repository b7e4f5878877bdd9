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

#define PREDICTION_FACTOR UINT64_C(0x9e3779b97f4a7c15)

/*
 * Set times SACACHE_WAYS_MAX, plus way, under a mask from the key. Another key then seldom reads a
 * place that exists, and is spared the wait for a wrong slot.
 */
extern __attribute__((visibility("hidden"))) uint32_t predictions[1 << PREDICTION_BITS];

struct prediction {
    uint32_t *home;
    uint32_t mask;
};

ALWAYS_INLINE struct prediction prediction_of(const uint64_t *key, size_t words)
{
    uint64_t hash = key[0];
#pragma GCC unroll 8
    for (size_t i = 1; i < words; i++) {
        hash = (i == 1 ? hash : hash * PREDICTION_FACTOR) + key[i];
    }
    hash *= PREDICTION_FACTOR;
    return (struct prediction){&predictions[hash >> (64 - PREDICTION_BITS)],
                               (uint32_t)(hash >> 32)};
}

ALWAYS_INLINE void prediction_note(const struct sacache *table, const uint64_t *key, size_t words,
                                   const struct slot *slot, uint32_t set)
{
    struct prediction prediction = prediction_of(key, words);
    uint32_t way = (uint32_t)(slot - table->slots) / table->set_count;
    RACY_STORE(*prediction.home, (set * SACACHE_WAYS_MAX + way) ^ prediction.mask);
}

/* For a value whose size is known. One that lies in the slot needs no check before it is copied. */
ALWAYS_INLINE bool slot_read(struct slot *slot, uint32_t epoch, const void *key, size_t key_size,
                             void *value, size_t size)
{
    struct slot_reading reading;
    if (slot_buffer_need(key_size, size)) {
        return slot_open(slot, epoch, key, key_size, &reading) && reading.size == size &&
               slot_copy(reading, (struct excerpt){value, 0, size});
    }
    uint32_t sequence = __atomic_load_n(&slot->sequence, __ATOMIC_ACQUIRE);
    if (UNLIKELY(sequence % 2 | (RACY_LOAD(slot->epoch) ^ epoch) |
                 (RACY_LOAD(slot->key_size) ^ key_size) | (RACY_LOAD(slot->value_size) ^ size)) ||
        UNLIKELY(!racy_equal(slot->bytes, key, key_size))) {
        return false;
    }
    racy_copy(value, slot->bytes + key_size, size);
    return slot_unchanged(slot, sequence);
}

/* On true, the entry is the most recent, and `value` is its value. `table` is a private one. */
ALWAYS_INLINE bool prediction_take(struct kernels kernels, struct sacache *table,
                                   const uint64_t *key, size_t words, void *value, size_t size)
{
    struct prediction prediction = prediction_of(key, words);
    uint32_t place = RACY_LOAD(*prediction.home) ^ prediction.mask;
    uint32_t set = place / SACACHE_WAYS_MAX;
    uint32_t way = place % SACACHE_WAYS_MAX;
    uint32_t epoch = (uint32_t)(atomic_load_explicit(&table->phase, memory_order_relaxed) >> 1);
    if (UNLIKELY(
            set >= table->set_count || way >= table->config.ways ||
            !slot_read(set_slot(table, set, way), epoch, key, words * sizeof *key, value, size))) {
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
