/* The hash in a shared entry's checksum. Each file that includes this compiles its own. */
#ifndef SACACHE_CACHE_SHARED_VALUE_HASH_H
#define SACACHE_CACHE_SHARED_VALUE_HASH_H

#include "cache/slot.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

/* Apart, so that the hash of a whole value does without this frame. */
__attribute__((noinline)) static uint64_t value_hash_spliced(const uint8_t *value, size_t size,
                                                             const struct excerpt *copy)
{
    XXH3_state_t state;
    size_t end = copy->offset + copy->size;
    XXH3_INITSTATE(&state);
    XXH3_64bits_reset(&state);
    XXH3_64bits_update(&state, value, copy->offset);
    XXH3_64bits_update(&state, copy->to, copy->size);
    XXH3_64bits_update(&state, value + end, size - end);
    return XXH3_64bits_digest(&state);
}

/* Of the value, but with the part that `copy` holds taken from there. */
static inline uint64_t value_hash(const uint8_t *value, size_t size, const struct excerpt *copy)
{
    return copy->size == size ? XXH3_64bits(copy->to, size) : value_hash_spliced(value, size, copy);
}

/* The same number in half the time, where processor_has_avx2. */
uint64_t value_hash_avx2(const uint8_t *value, size_t size, const struct excerpt *copy);

#endif
