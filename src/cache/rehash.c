#include "cache/rehash.h"

#include <sys/sdt.h>

/* The lower set first, so that two threads cannot each hold what the other wants. */
static bool lock_both(struct sacache *table, uint32_t one, uint32_t other)
{
    struct lock *first = &table->locks[one < other ? one : other];
    struct lock *second = &table->locks[one < other ? other : one];
    if (!lock_acquire(first)) {
        return false;
    }
    if (second != first && !lock_acquire(second)) {
        lock_release(first);
        return false;
    }
    return true;
}

bool rehash_hold_slowly(struct sacache *table, uint64_t fingerprint, struct hold *hold)
{
    for (;;) {
        uint64_t phase = atomic_load_explicit(&table->phase, memory_order_acquire);
        hold->phase = phase;
        hold->now = place_of(table, fingerprint, phase >> 1);
        hold->before =
            phase & PHASE_DRAINING ? place_of(table, fingerprint, (phase >> 1) - 1) : hold->now;
        if (!lock_both(table, hold->now.set, hold->before.set)) {
            return false;
        }
        if (atomic_load_explicit(&table->phase, memory_order_relaxed) == phase) {
            return true;
        }
        rehash_release(table, hold);
    }
}

uint32_t rehash_move(struct sacache *table, const struct hold *hold, const void *key,
                     size_t key_size, struct table_event *event)
{
    uint32_t old_way = set_locate(KERNELS_BASELINE, table, hold->before, key, key_size);
    if (old_way == NO_WAY) {
        return NO_WAY;
    }
    set_vacate(table, hold->before.set, old_way);
    uint32_t way = set_victim(KERNELS_BASELINE, table, hold->now.set);
    event->evicted = set_way_is_live(table, hold->now.set, way, hold->phase);

    struct slot *from = set_slot(table, hold->before.set, old_way);
    struct slot *to = set_slot(table, hold->now.set, way);
    slot_begin_write(to);
    if (from != to) {
        slot_begin_write(from);
        slot_move(to, from);
        slot_end_write(from);
    }
    RACY_STORE(to->epoch, hold->now.epoch);
    slot_end_write(to);
    set_admit(KERNELS_BASELINE, table, hold->now, way);
    return way;
}

void table_remap(struct sacache *table, const void *key, size_t key_size, struct table_event *event)
{
    struct hold hold;
    if (!rehash_hold(table, event->fingerprint, &hold)) {
        return;
    }
    if (hold.phase & PHASE_DRAINING) {
        rehash_move(table, &hold, key, key_size, event);
    }
    rehash_release(table, &hold);
}

/* Whatever has not been remapped is older than all that has, so only the oldest need be asked. */
static void sweep_set(struct sacache *table, uint32_t set, uint32_t epoch)
{
    if (!lock_acquire(&table->locks[set])) {
        return;
    }
    uint32_t way = set_oldest(table, set);
    if (way != NO_WAY && (int32_t)(epoch - RACY_LOAD(set_slot(table, set, way)->epoch)) > 0) {
        set_vacate(table, set, way);
    }
    lock_release(&table->locks[set]);
}

/* k steps, round the sets in turn, drop all that is old. They are spread over the first misses. */
static void sweep(struct sacache *table, uint64_t epoch, uint64_t earlier_misses)
{
    uint64_t entries = table->config.entries;
    uint64_t step = earlier_misses * table->sweeps_per_miss;
    uint64_t end = step + table->sweeps_per_miss;
    for (; step < end && step < entries; step++) {
        sweep_set(table, (uint32_t)(step % table->set_count), (uint32_t)epoch);
    }
    if (end >= entries) {
        uint64_t draining = epoch << 1 | PHASE_DRAINING;
        atomic_compare_exchange_strong(&table->phase, &draining, epoch << 1);
    }
}

static void begin_epoch(struct sacache *table, uint64_t epoch)
{
    uint64_t next = epoch << 1 | (table->config.rehash == SACACHE_REHASH_INCREMENTAL);
    uint64_t phase = atomic_load(&table->phase);
    /* A thread that was held up must not bring back an epoch that is over. */
    while (phase >> 1 < epoch) {
        RACY_STORE(table->epoch_seeds[epoch % 4], hash_epoch_seed(table->config.seed, epoch));
        if (atomic_compare_exchange_strong(&table->phase, &phase, next)) {
            STAP_PROBE1(sacache, rehash, epoch);
            return;
        }
    }
}

void rehash_count_miss(struct sacache *table)
{
    uint64_t earlier = atomic_fetch_add_explicit(&table->misses, 1, memory_order_relaxed);
    if (table->config.rehash == SACACHE_REHASH_OFF) {
        return;
    }
    uint64_t period = table->config.rehash_period;
    uint64_t phase = atomic_load_explicit(&table->phase, memory_order_relaxed);
    if (UNLIKELY(phase & PHASE_DRAINING)) {
        sweep(table, earlier / period, earlier % period);
    }
    if (UNLIKELY(earlier + 1 - (phase >> 1) * period >= period)) {
        begin_epoch(table, (earlier + 1) / period);
    }
}
