/* Random numbers. Not from AT_RANDOM: those bytes also guard the stack, and a seed gets logged. */
#ifndef SACACHE_RUNTIME_RANDOM_H
#define SACACHE_RUNTIME_RANDOM_H

#include "cache/hash.h"
#include "runtime/clock.h"
#include "runtime/real.h"

#include <sys/random.h>

static inline uint64_t random_word(void)
{
    uint64_t word = 0;
    if (KERNEL(getrandom, &word, sizeof word, GRND_NONBLOCK) != sizeof word) {
        word = hash_mix(hash_mix((uint64_t)clock_read(CLOCK_MONOTONIC)) + (uint64_t)KERNEL(gettid));
    }
    return word;
}

#endif
