/* Locking a key's sets, moving it to its new one, and sweeping out the rest. */
#include "cache/rehash.h"

#include "cache/bounds.h"
#include "cache/policy.h"
#include "cache/shared/item.h"

#include <sys/sdt.h>

enum {
    LOCK_ATTEMPTS = 100 /* each lost to a rehash that came between */
};

static bool lock_set(struct sacache *table, uint32_t set, uint32_t *generation)
{
    return table->share ? lease_acquire(&table->share->leases[set], generation)
                        : lock_acquire(&table->locks[set]);
}

static void unlock_set(struct sacache *table, uint32_t set, const uint32_t *generation)
{
    if (table->share) {
        lease_release(&table->share->leases[set], *generation);
    } else {
        lock_release(&table->locks[set]);
    }
}

/* The lower set first, so that two writers cannot each hold what the other wants. */
static bool lock_both(struct sacache *table, struct locked_sets *locked)
{
    uint32_t sets[] = {locked->now.set, locked->before.set};
    uint32_t *generations[] = {&locked->generation_now, &locked->generation_before};
    int first = sets[1] < sets[0];
    if (!lock_set(table, sets[first], generations[first])) {
        return false;
    }
    if (sets[0] == sets[1]) {
        locked->generation_before = locked->generation_now;
    } else if (!lock_set(table, sets[!first], generations[!first])) {
        unlock_set(table, sets[first], generations[first]);
        return false;
    }
    return true;
}

void rehash_unlock(struct sacache *table, const struct locked_sets *locked)
{
    if (locked->before.set != locked->now.set) {
        unlock_set(table, locked->before.set, &locked->generation_before);
    }
    unlock_set(table, locked->now.set, &locked->generation_now);
}

bool rehash_lock(struct sacache *table, uint64_t fingerprint, struct locked_sets *locked)
{
    for (int attempt = 0; attempt < LOCK_ATTEMPTS; attempt++) {
        uint64_t phase = atomic_load_explicit(table_phase(table), memory_order_acquire);
        *locked =
            (struct locked_sets){.phase = phase, .now = place_of(table, fingerprint, phase >> 1)};
        locked->before =
            phase & PHASE_DRAINING ? place_of(table, fingerprint, (phase >> 1) - 1) : locked->now;
        if (!lock_both(table, locked)) {
            return false;
        }
        if (atomic_load_explicit(table_phase(table), memory_order_relaxed) == phase) {
            return true;
        }
        rehash_unlock(table, locked);
    }
    return false;
}

static void move_private(struct slot *to, struct slot *from, const struct locked_sets *locked)
{
    slot_begin_write(to);
    if (from != to) {
        slot_begin_write(from);
        slot_move(to, from);
        slot_end_write(from);
    }
    RACY_STORE(to->epoch, locked->now.epoch);
    slot_end_write(to);
}

static void move_shared(struct slot *to, struct slot *from, const struct locked_sets *locked)
{
    struct item item = item_in(from, locked->generation_before);
    RACY_STORE(from->shared.position, 0);
    item_publish(to, &item, locked->now.epoch, locked->generation_now);
}

uint32_t rehash_move(struct sacache *table, const struct locked_sets *locked, const void *key,
                     size_t key_size, struct table_event *event)
{
    struct slot_reading unused;
    struct row row = set_row(table, locked->now.set);
    uint32_t old_way = set_find(table, locked->before, key, key_size, &unused);
    if (old_way == NO_WAY) {
        return NO_WAY;
    }
    set_vacate(table, locked->before.set, old_way);
    struct vacancy vacancy =
        policy_make_room(KERNELS_BASELINE, table, row, locked->now, event->fingerprint, true);
    uint32_t way = vacancy.way;
    if (way == NO_WAY) {
        return NO_WAY;
    }
    event->evicted = set_way_is_live(table, locked->now.set, way, locked->phase);
    (table->share ? move_shared : move_private)(set_slot(table, locked->now.set, way),
                                                set_slot(table, locked->before.set, old_way),
                                                locked);
    policy_admit(KERNELS_BASELINE, table, row, locked->now, vacancy);
    return way;
}

void table_remap(struct sacache *table, const void *key, size_t key_size, struct table_event *event)
{
    struct locked_sets locked;
    struct slot_reading reading;
    if (table->share && table->share->instead) {
        table = table->share->instead;
    }
    if (!rehash_lock(table, event->fingerprint, &locked)) {
        return;
    }
    if (locked.phase & PHASE_DRAINING) {
        rehash_move(table, &locked, key, key_size, event);
    }
    if (table->share && set_find(table, locked.now, key, key_size, &reading) != NO_WAY &&
        item_needs_renewal(table, reading)) {
        item_renew(table, reading.slot);
    }
    rehash_unlock(table, &locked);
}

/* Whatever has not been remapped is older than all that has, so only the oldest need be asked. */
static void sweep_set(struct sacache *table, uint32_t set, uint32_t epoch, uint64_t steps)
{
    uint32_t generation = 0;
    if (!lock_set(table, set, &generation)) {
        return;
    }
    uint32_t way = NO_WAY;
    while (steps-- > 0 && table_prepare_way(table, way = set_oldest(table, set)) &&
           (int32_t)(epoch - RACY_LOAD(set_slot(table, set, way)->epoch)) > 0) {
        set_vacate(table, set, way);
    }
    if (table->sets_in_use && set_oldest(table, set) == NO_WAY) {
        atomic_fetch_and(&table->sets_in_use[set / 64], ~(UINT64_C(1) << set % 64));
    }
    unlock_set(table, set, &generation);
}

/* The first from `set` on that may hold an entry, or else one from `end` on. */
static uint64_t next_in_use(struct sacache *table, uint64_t set, uint64_t end)
{
    for (; table->sets_in_use && set < end; set = (set / 64 + 1) * 64) {
        uint64_t bits =
            atomic_load_explicit(&table->sets_in_use[set / 64], memory_order_relaxed) >> set % 64;
        if (bits) {
            return set + (uint64_t)__builtin_ctzll(bits);
        }
    }
    return set;
}

static void sweep_sets(struct sacache *table, uint64_t first, uint64_t end, uint64_t epoch,
                       uint64_t steps)
{
    for (uint64_t set = first; steps && (set = next_in_use(table, set, end)) < end; set++) {
        sweep_set(table, (uint32_t)set, (uint32_t)epoch, steps);
    }
}

/*
 * k steps, round the sets in turn, drop all that is old. They are spread over the first misses. A
 * short period has many to a miss, so a set takes its steps together, and an empty one takes none.
 */
static void sweep(struct sacache *table, uint64_t epoch, uint64_t earlier_misses)
{
    uint64_t entries = table->config.entries;
    uint64_t sets = table->set_count;
    uint64_t step = earlier_misses * table->sweeps_per_miss;
    uint64_t end = step + table->sweeps_per_miss;
    uint64_t steps = smaller(end, entries) - smaller(step, entries);
    uint64_t first = step % sets;
    uint64_t last = first + steps % sets;
    sweep_sets(table, 0, sets, epoch, steps / sets);
    sweep_sets(table, first, smaller(last, sets), epoch, 1);
    sweep_sets(table, 0, last - smaller(last, sets), epoch, 1);
    if (end >= entries) {
        uint64_t draining = epoch << 1 | PHASE_DRAINING;
        atomic_compare_exchange_strong(table_phase(table), &draining, epoch << 1);
    }
}

static void begin_epoch(struct sacache *table, uint64_t epoch)
{
    uint64_t next = epoch << 1 | (table->config.rehash == SACACHE_REHASH_INCREMENTAL);
    uint64_t phase = atomic_load(table_phase(table));
    /* A thread that was held up must not bring back an epoch that is over. */
    while (phase >> 1 < epoch) {
        RACY_STORE(table->epoch_seeds[epoch % 4], hash_epoch_seed(table->config.seed, epoch));
        if (atomic_compare_exchange_strong(table_phase(table), &phase, next)) {
            STAP_PROBE1(sacache, rehash, epoch);
            return;
        }
    }
}

/* An epoch ahead of the misses was scribbled. Left so, it would never end. */
static void repair_phase(struct sacache *table)
{
    uint64_t phase = atomic_load(table_phase(table));
    uint64_t epoch = atomic_load(table_miss_counter(table)) / table->config.rehash_period;
    if (phase >> 1 > epoch) {
        atomic_compare_exchange_strong(table_phase(table), &phase, epoch << 1);
    }
}

void rehash_count_miss(struct sacache *table)
{
    uint64_t earlier =
        atomic_fetch_add_explicit(table_miss_counter(table), 1, memory_order_relaxed);
    if (table->config.rehash == SACACHE_REHASH_OFF) {
        return;
    }
    uint64_t period = table->config.rehash_period;
    uint64_t phase = atomic_load_explicit(table_phase(table), memory_order_relaxed);
    if (UNLIKELY(table->share)) {
        repair_phase(table);
    }
    if (UNLIKELY(phase & PHASE_DRAINING)) {
        sweep(table, earlier / period, earlier % period);
    }
    if (UNLIKELY(earlier + 1 - (phase >> 1) * period >= period)) {
        begin_epoch(table, (earlier + 1) / period);
    }
}
