/* Drawing a new hash after a number of misses, and clearing out what the old one placed. */
#ifndef SACACHE_CACHE_REHASH_H
#define SACACHE_CACHE_REHASH_H

#include "cache/set.h"

/* The one or two sets in which a key may be, locked, and the phase in which that holds. */
struct hold {
    uint64_t phase;
    struct place now;
    struct place before;     /* the same as `now` unless the phase is draining */
    uint32_t generation_now; /* of the two leases, if the table is shared */
    uint32_t generation_before;
};

/* False if another writer was in the way for too long. */
bool rehash_hold(struct sacache *table, uint64_t fingerprint, struct hold *hold);
void rehash_release(struct sacache *table, const struct hold *hold);

/* The same two, with the usual case of a private table compiled in. */
ALWAYS_INLINE bool rehash_hold_private(struct sacache *table, uint64_t fingerprint,
                                       struct hold *hold)
{
    hold->phase = atomic_load_explicit(&table->phase, memory_order_acquire);
    hold->now = place_in_private(table, fingerprint, hold->phase >> 1);
    hold->before.set = hold->now.set; /* all that is read of it while nothing drains */
    if (LIKELY(!(hold->phase & PHASE_DRAINING) && lock_try(&table->locks[hold->now.set]))) {
        if (LIKELY(atomic_load_explicit(&table->phase, memory_order_relaxed) == hold->phase)) {
            return true;
        }
        lock_release(&table->locks[hold->now.set]);
    }
    return rehash_hold(table, fingerprint, hold);
}

ALWAYS_INLINE void rehash_release_private(struct sacache *table, const struct hold *hold)
{
    if (UNLIKELY(hold->before.set != hold->now.set)) {
        lock_release(&table->locks[hold->before.set]);
    }
    lock_release(&table->locks[hold->now.set]);
}

/* With the sets held, moves the key from `before` to `now`. Returns its new way, or NO_WAY. */
uint32_t rehash_move(struct sacache *table, const struct hold *hold, const void *key,
                     size_t key_size, struct table_event *event);

/* With no set held. */
void rehash_count_miss(struct sacache *table);

#endif
