/*
 * Where a key goes. A key is reduced once to a fingerprint, and each epoch (the time between two
 * rehashes) places fingerprints with a seed of its own. A trace of fingerprints therefore replays
 * set for set. Traces depend on hash_epoch_seed, hash_place and hash_set: these never change.
 */
#ifndef SACACHE_CACHE_HASH_H
#define SACACHE_CACHE_HASH_H

#include <stdint.h>

/* A bijection with full avalanche: Stafford's variant 13 of the MurmurHash3 finalizer. */
static inline uint64_t hash_mix(uint64_t bits)
{
    bits = (bits ^ (bits >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
    bits = (bits ^ (bits >> 27)) * UINT64_C(0x94d049bb133111eb);
    return bits ^ (bits >> 31);
}

/* Mixing the seed first keeps the epochs of neighbouring seeds apart. */
static inline uint64_t hash_epoch_seed(uint64_t seed, uint64_t epoch)
{
    return hash_mix(hash_mix(seed) + (epoch + 1) * UINT64_C(0x9e3779b97f4a7c15));
}

/* Good for raw sequential or strided numbers as well as for fingerprints. */
static inline uint64_t hash_place(uint64_t fingerprint, uint64_t epoch_seed)
{
    return hash_mix(fingerprint ^ epoch_seed);
}

/* Takes the high bits, and works for any number of sets. */
static inline uint32_t hash_set(uint64_t placement, uint32_t set_count)
{
    return (uint32_t)(((unsigned __int128)placement * set_count) >> 64);
}

#endif
