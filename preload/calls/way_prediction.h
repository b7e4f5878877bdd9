/*
 * The set and way in which a short key was last found. Hashing it and searching its tags is half of
 * a hit. The slot is checked and promoted as on any hit, so a wrong prediction only wastes time.
 */
#ifndef SACACHE_CALLS_WAY_PREDICTION_H
#define SACACHE_CALLS_WAY_PREDICTION_H

#include "cache/set.h"

#include <sys/sdt.h>

enum {
    PREDICTION_PAIRS_MIN = 1 << 9,
    PREDICTION_PAIRS_MAX = 1 << 16,
    PREDICTION_PAIRS_PER_ENTRY = 4,
};

/*
 * A position is a set times SACACHE_WAYS_MAX, plus a way, under a mask from its key. Under another
 * key's mask it is huge, so the lesser of a pair is the right one, and a wrong slot is seldom read.
 */
struct predictions {
    uint32_t last_pair; /* a small table uses few, which stay in the processor's cache */
    _Alignas(64) uint32_t pairs[PREDICTION_PAIRS_MAX][2];
};

extern __attribute__((visibility("hidden"))) struct predictions predictions;

struct prediction {
    uint32_t *pair;
    uint32_t mask;
};

ALWAYS_INLINE struct prediction prediction_of(const uint64_t *key, size_t words)
{
    unsigned __int128 product = 0;
#pragma GCC unroll 8
    for (size_t i = 0; i < words; i++) {
        product = (unsigned __int128)((uint64_t)product + key[i]) * UINT64_C(0x9e3779b97f4a7c15);
    }
    uint64_t hash = (uint64_t)product ^ (uint64_t)(product >> 64);
    return (struct prediction){predictions.pairs[hash >> 48 & RACY_LOAD(predictions.last_pair)],
                               (uint32_t)hash};
}

ALWAYS_INLINE void prediction_note(const struct sacache *table, const uint64_t *key, size_t words,
                                   const struct slot *slot, uint32_t set)
{
    uint32_t last = RACY_LOAD(predictions.last_pair);
    if (UNLIKELY(last < PREDICTION_PAIRS_MAX - 1 &&
                 last < PREDICTION_PAIRS_PER_ENTRY * table_misses(table))) {
        RACY_STORE(predictions.last_pair, (2 * last + 1) | (PREDICTION_PAIRS_MIN - 1));
    }
    struct prediction prediction = prediction_of(key, words);
    uint32_t way = (uint32_t)(slot - table->slots) / table->set_count;
    uint32_t first = RACY_LOAD(prediction.pair[0]);
    bool first_is_stale = (first ^ prediction.mask) / SACACHE_WAYS_MAX < table->set_count;
    RACY_STORE(prediction.pair[1], first_is_stale ? RACY_LOAD(prediction.pair[1]) : first);
    RACY_STORE(prediction.pair[0], (set * SACACHE_WAYS_MAX + way) ^ prediction.mask);
}

typedef uint64_t __attribute__((may_alias)) slot_word;

/* For a value of whole words. One that lies in the slot needs no check before it is copied. */
ALWAYS_INLINE bool slot_read(struct slot *slot, uint32_t epoch, const uint64_t *key, size_t words,
                             void *value, size_t size)
{
    size_t key_size = words * sizeof *key;
    struct slot_reading reading;
    if (slot_buffer_need(key_size, size)) {
        return slot_open(slot, epoch, key, key_size, &reading) && reading.size == size &&
               slot_copy(reading, (struct excerpt){value, 0, size});
    }
    uint32_t sequence = __atomic_load_n(&slot->sequence, __ATOMIC_ACQUIRE);
    if (UNLIKELY(sequence % 2) || UNLIKELY(RACY_LOAD(slot->epoch) != epoch) ||
        UNLIKELY(RACY_LOAD(slot->key_size) != key_size) ||
        UNLIKELY(RACY_LOAD(slot->value_size) != size) ||
        UNLIKELY(!racy_equal(slot->bytes, key, key_size))) {
        return false;
    }
#pragma GCC unroll 4
    for (size_t i = 0; i < size / sizeof *key; i++) {
        uint64_t word = RACY_LOAD(((const slot_word *)slot->bytes)[words + i]);
        memcpy((char *)value + i * sizeof word, &word, sizeof word);
    }
    return slot_unchanged(slot, sequence);
}

/* From a private table. On true, complete the hit with prediction_touch. */
ALWAYS_INLINE bool prediction_read(struct sacache *table, const uint64_t *key, size_t words,
                                   void *value, size_t size, uint32_t *position)
{
    struct prediction prediction = prediction_of(key, words);
    uint32_t first = RACY_LOAD(prediction.pair[0]) ^ prediction.mask;
    uint32_t second = RACY_LOAD(prediction.pair[1]) ^ prediction.mask;
    *position = first < second ? first : second;
    uint32_t set = *position / SACACHE_WAYS_MAX;
    uint32_t way = *position % SACACHE_WAYS_MAX;
    uint32_t epoch = (uint32_t)(atomic_load_explicit(&table->phase, memory_order_relaxed) >> 1);
    return LIKELY(set < table->set_count) && LIKELY(way < table->config.ways) &&
           LIKELY(slot_read(set_slot(table, set, way), epoch, key, words, value, size));
}

ALWAYS_INLINE void prediction_touch(struct kernels kernels, struct sacache *table,
                                    uint32_t position)
{
    uint32_t set = position / SACACHE_WAYS_MAX;
    set_touch(kernels, table, set, position % SACACHE_WAYS_MAX);
    /* perf drops a constant argument, and the kernel then refuses a site unlike the others. */
    uint64_t no_fingerprint = 0;
    __asm__("" : "+r"(no_fingerprint));
    STAP_PROBE2(sacache, hit, no_fingerprint, set);
}

#endif
