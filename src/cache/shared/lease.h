/*
 * The writers' lock on a set of a shared table. Nobody can tell whether its holder is dead or only
 * stopped, and nobody need: a writer that finds it held is refused, and after a few refusals one
 * takes it over. That begins a new generation, and an entry counts only in the generation in which
 * it was written. So the set is emptied, and whatever the old holder goes on to write is void.
 */
#ifndef SACACHE_CACHE_SHARED_LEASE_H
#define SACACHE_CACHE_SHARED_LEASE_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

enum {
    LEASE_REFUSALS_MAX = 3
};

struct lease {
    /* The generation, above 32 bits that are 0 when it is free, and else 1 plus the refusals. */
    _Atomic uint64_t word;
};

/* Spins for some microseconds at most, and makes no system call. */
bool lease_acquire(struct lease *lease, uint32_t *generation);

/* Does nothing if the lease has been taken over. */
void lease_release(struct lease *lease, uint32_t generation);

static inline uint32_t lease_generation(struct lease *lease)
{
    return (uint32_t)(atomic_load_explicit(&lease->word, memory_order_acquire) >> 32);
}

#endif
