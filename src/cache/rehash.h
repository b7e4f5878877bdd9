/* Drawing a new hash after a number of misses, and clearing out what the old one placed. */
#ifndef SACACHE_CACHE_REHASH_H
#define SACACHE_CACHE_REHASH_H

#include "cache/set.h"

/* The one or two sets in which a key may be, locked, and the phase in which that holds. */
struct locked_sets {
    uint64_t phase;
    struct placement now;
    struct placement before; /* the same as `now` unless the phase is draining */
    uint32_t generation_now; /* of the two leases, if the table is shared */
    uint32_t generation_before;
};

/* False if another writer was in the way for too long. */
bool rehash_lock(struct sacache *table, uint64_t fingerprint, struct locked_sets *locked);
void rehash_unlock(struct sacache *table, const struct locked_sets *locked);

/* The same two, with the usual case of a private table compiled in. */
ALWAYS_INLINE bool rehash_lock_private(struct sacache *table, uint64_t fingerprint,
                                       struct locked_sets *locked)
{
    locked->phase = atomic_load_explicit(&table->phase, memory_order_acquire);
    locked->now = place_in_private(table, fingerprint, locked->phase >> 1);
    locked->before.set = locked->now.set; /* all that is read of it while nothing drains */
    if (LIKELY(!(locked->phase & PHASE_DRAINING) && lock_try(&table->locks[locked->now.set]))) {
        if (LIKELY(atomic_load_explicit(&table->phase, memory_order_relaxed) == locked->phase)) {
            return true;
        }
        lock_release(&table->locks[locked->now.set]);
    }
    return rehash_lock(table, fingerprint, locked);
}

ALWAYS_INLINE void rehash_unlock_private(struct sacache *table, const struct locked_sets *locked)
{
    if (UNLIKELY(locked->before.set != locked->now.set)) {
        lock_release(&table->locks[locked->before.set]);
    }
    lock_release(&table->locks[locked->now.set]);
}

/* With the sets locked, moves the key from `before` to `now`. Returns its new way, or NO_WAY. */
uint32_t rehash_move(struct sacache *table, const struct locked_sets *locked, const void *key,
                     size_t key_size, struct table_event *event);

/* With no set locked. */
void rehash_count_miss(struct sacache *table);

#endif
