/* Taking, taking over and releasing the lease on a set. */
#include "cache/shared/lease.h"

enum {
    SPINS = 10000
};

bool lease_acquire(struct lease *lease, uint32_t *generation)
{
    uint64_t word = 0;
    for (int spin = 0; spin < SPINS; spin++) {
        word = atomic_load_explicit(&lease->word, memory_order_relaxed);
        if ((uint32_t)word == 0 && atomic_compare_exchange_strong(&lease->word, &word, word + 1)) {
            *generation = (uint32_t)(word >> 32);
            return true;
        }
    }
    if ((uint32_t)word > LEASE_REFUSALS_MAX) {
        *generation = (uint32_t)(word >> 32) + 1;
        return atomic_compare_exchange_strong(&lease->word, &word, (uint64_t)*generation << 32 | 1);
    }
    if ((uint32_t)word != 0) {
        atomic_compare_exchange_strong(&lease->word, &word, word + 1);
    }
    return false;
}

void lease_release(struct lease *lease, uint32_t generation)
{
    uint64_t word = (uint64_t)generation << 32 | 1;
    while (!atomic_compare_exchange_weak(&lease->word, &word, (uint64_t)generation << 32) &&
           word >> 32 == generation) {
    }
}
