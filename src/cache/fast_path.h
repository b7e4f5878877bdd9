/* The fast path of a private table, for callers that compile it in with their key's size known. */
#ifndef SACACHE_CACHE_FAST_PATH_H
#define SACACHE_CACHE_FAST_PATH_H

#include "cache/set.h"

#include <sys/sdt.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

uint64_t fingerprint_of_long_key(const void *key, size_t size, uint64_t salt);

/* Keys of two words are the usual ones. hash_place will mix, so one folded product is enough. */
ALWAYS_INLINE uint64_t fingerprint_of_pair(const struct sacache *table, const void *key)
{
    uint64_t words[2];
    memcpy(&words[0], key, sizeof *words);
    memcpy(&words[1], (const char *)key + sizeof *words, sizeof *words);
    unsigned __int128 product =
        (unsigned __int128)(words[0] ^ table->pair_salts[0]) * (words[1] ^ table->pair_salts[1]);
    return (uint64_t)product ^ (uint64_t)(product >> 64);
}

ALWAYS_INLINE uint64_t fingerprint_of(struct sacache *table, const void *key, size_t size)
{
    uint64_t hash = size == 2 * sizeof(uint64_t) ? fingerprint_of_pair(table, key)
                    : size <= 32                 ? XXH3_64bits_withSeed(key, size, table->salt)
                                                 : fingerprint_of_long_key(key, size, table->salt);
    return hash & table->fingerprint_mask;
}

/* For writing at once: if another core has the ranks, reading them first costs two trips. */
ALWAYS_INLINE void prefetch_for_hit(enum sacache_policy policy, const uint16_t *ranks)
{
    if (policy == SACACHE_POLICY_LRU) {
        __builtin_prefetch(ranks, 1);
        __builtin_prefetch(ranks + LINE_LANES, 1);
    }
}

/* After a miss a put is likely to follow. */
ALWAYS_INLINE void prefetch_for_put(struct sacache *table, uint32_t set, struct row row)
{
    __builtin_prefetch(&table->locks[set], 1);
    __builtin_prefetch(&table->misses, 1);
    if (table->policy != SACACHE_POLICY_LRU) {
        /* What follows the tags of 64 ways: all of it under S3-FIFO, and else the start. */
#pragma GCC unroll 7
        for (size_t line = 0; line < 7; line++) {
            __builtin_prefetch(row_ranks(row) + line * LINE_LANES, 1);
        }
    }
}

/*
 * A get first tries only the first way whose tag matches, which settles all but one in thousands.
 * That keeps it short, so that the processor has the memory accesses of several under way at once.
 */
enum fast_lookup {
    FAST_HIT, /* the entry is the most recent now: slot_copy the reading */
    FAST_MISS,
    FAST_UNSURE /* ask table_get */
};

ALWAYS_INLINE enum fast_lookup fast_lookup(struct kernels kernels, uint32_t ways,
                                           struct sacache *table, const void *key, size_t key_size,
                                           struct slot_reading *reading, struct table_event *event)
{
    uint64_t fingerprint = fingerprint_of(table, key, key_size);
    uint64_t phase = atomic_load_explicit(&table->phase, memory_order_acquire);
    struct placement place = place_in_private(table, fingerprint, phase >> 1);
    struct row row = set_row_of_ways(table, place.set, ways);
    *event = (struct table_event){.fingerprint = fingerprint, .set = place.set};
    prefetch_for_hit(table->policy, row_ranks(row));
    uint32_t way = lanes_first(kernels, row.tags, row.lanes, place.tag);
    if (way == NO_WAY) {
        prefetch_for_put(table, place.set, row);
        return phase & PHASE_DRAINING ? FAST_UNSURE : FAST_MISS;
    }
    if (!slot_open(set_slot(table, place.set, way), place.epoch, key, key_size, reading)) {
        return FAST_UNSURE;
    }
    row_touch(kernels, table->policy, row, way);
    STAP_PROBE2(sacache, hit, fingerprint, place.set);
    return FAST_HIT;
}

#endif
