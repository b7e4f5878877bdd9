/* Get and put, written once and compiled for each instruction set. */
#include "cache/fast_path.h"
#include "cache/policy.h"
#include "cache/prefetch.h"
#include "cache/processor.h"
#include "cache/rehash.h"
#include "cache/shared/item.h"

/* The code for these is compiled apart, with the size known. */
enum {
    USUAL_KEY_SIZE = 16,
    USUAL_VALUE_SIZE = 8,
    USUAL_WAYS = 64,
};

__attribute__((noinline)) uint64_t fingerprint_of_long_key(const void *key, size_t size,
                                                           uint64_t salt)
{
    return XXH3_64bits_withSeed(key, size, salt);
}

ALWAYS_INLINE bool deliver(struct sacache *table, struct slot_reading reading,
                           const struct excerpt *excerpt, struct table_event *event)
{
    event->value_size = reading.size;
    event->prefetch_hint = prefetch_hint_of(table, reading);
    return event->hit = slot_copy(reading, *excerpt);
}

static bool deliver_shared(struct sacache *table, struct slot_reading reading, uint32_t set,
                           const struct excerpt *excerpt, struct table_event *event)
{
    event->value_size = reading.size;
    event->prefetch_hint = prefetch_hint_of(table, reading);
    event->needs_remap |= item_needs_renewal(table, reading);
    return event->hit = item_copy(table, reading, set, event->fingerprint, *excerpt);
}

__attribute__((noinline)) static bool get_slow(struct sacache *table, const void *key,
                                               size_t key_size, const struct excerpt *excerpt,
                                               struct table_event *event)
{
    uint64_t fingerprint = fingerprint_of(table, key, key_size);
    uint64_t phase = atomic_load_explicit(table_phase(table), memory_order_acquire);
    struct placement place = place_of(table, fingerprint, phase >> 1);
    struct slot_reading reading;
    *event = (struct table_event){.fingerprint = fingerprint, .set = place.set};
    if (table->share) {
        __builtin_prefetch(&table->share->leases[place.set]);
    }
    prefetch_for_hit(table->policy, row_ranks(set_row(table, place.set)));
    uint32_t way = set_find(table, place, key, key_size, &reading);
    uint32_t found_in = place.set;
    if (way != NO_WAY) {
        set_touch(KERNELS_BASELINE, table, place.set, way);
    } else if (phase & PHASE_DRAINING) {
        struct placement before = place_of(table, fingerprint, (phase >> 1) - 1);
        way = set_find(table, before, key, key_size, &reading);
        event->needs_remap = way != NO_WAY;
        found_in = before.set;
    }
    if (way == NO_WAY) {
        return false;
    }
    STAP_PROBE2(sacache, hit, fingerprint, place.set);
    return table->share ? deliver_shared(table, reading, found_in, excerpt, event)
                        : deliver(table, reading, excerpt, event);
}

ALWAYS_INLINE bool get(struct kernels kernels, uint32_t ways, struct sacache *table,
                       const void *key, size_t key_size, const struct excerpt *excerpt,
                       struct table_event *event)
{
    struct slot_reading reading;
    enum fast_lookup found = fast_lookup(kernels, ways, table, key, key_size, &reading, event);
    if (UNLIKELY(found != FAST_HIT)) {
        return found == FAST_UNSURE && get_slow(table, key, key_size, excerpt, event);
    }
    return deliver(table, reading, excerpt, event);
}

static inline enum sacache_status report_size(size_t size, size_t *room)
{
    enum sacache_status status = size <= *room ? SACACHE_OK : SACACHE_TOO_LARGE;
    *room = size;
    return status;
}

__attribute__((noinline)) static enum sacache_status get_whole_slow(struct sacache *table,
                                                                    const void *key,
                                                                    size_t key_size, void *value,
                                                                    size_t *value_size)
{
    struct table_event event;
    if (!get_slow(table, key, key_size, &(struct excerpt){value, 0, *value_size}, &event)) {
        return SACACHE_MISS;
    }
    if (event.needs_remap) {
        table_remap(table, key, key_size, &event);
    }
    return report_size(event.value_size, value_size);
}

/* The reading comes apart so that it fits in registers, and the call can be a jump. */
__attribute__((noinline)) static enum sacache_status copy_whole(struct slot *slot,
                                                                const uint8_t *bytes, uint32_t size,
                                                                uint32_t sequence, void *value,
                                                                size_t *value_size)
{
    return slot_copy((struct slot_reading){slot, bytes, size, sequence},
                     (struct excerpt){value, 0, *value_size})
               ? report_size(size, value_size)
               : SACACHE_MISS;
}

ALWAYS_INLINE enum sacache_status get_whole(struct kernels kernels, uint32_t ways,
                                            struct sacache *table, const void *key, size_t key_size,
                                            void *value, size_t *value_size)
{
    struct slot_reading reading;
    struct table_event unused;
    enum fast_lookup found = fast_lookup(kernels, ways, table, key, key_size, &reading, &unused);
    if (found == FAST_MISS) {
        return SACACHE_MISS;
    }
    if (UNLIKELY(found == FAST_UNSURE)) {
        return get_whole_slow(table, key, key_size, value, value_size);
    }
    return copy_whole(reading.slot, reading.value, reading.size, reading.sequence, value,
                      value_size);
}

/* The rest of a get_word that found no tag. Apart, so that a hit has the registers to itself. */
__attribute__((noinline)) static enum sacache_status
miss_word(struct sacache *table, const void *key, uint32_t set, void *value, size_t *value_size)
{
    prefetch_for_put(table, set, set_row_of_ways(table, set, USUAL_WAYS));
    return atomic_load_explicit(&table->phase, memory_order_acquire) & PHASE_DRAINING
               ? get_whole_slow(table, key, USUAL_KEY_SIZE, value, value_size)
               : SACACHE_MISS;
}

/*
 * get_whole where all three sizes are the usual ones. The entry is then all in its slot, which is
 * read before anything is asked of it. What this cannot settle is left to `otherwise`. A hit is the
 * same under every `policy` but LRU.
 */
ALWAYS_INLINE enum sacache_status get_word(struct kernels kernels, enum sacache_policy policy,
                                           struct sacache *table, const void *key, void *value,
                                           size_t *value_size, whole_getter *otherwise)
{
    uint64_t fingerprint = fingerprint_of(table, key, USUAL_KEY_SIZE);
    uint64_t phase = atomic_load_explicit(&table->phase, memory_order_acquire);
    struct placement place = place_in_private(table, fingerprint, phase >> 1);
    size_t row_lanes =
        policy == SACACHE_POLICY_LRU ? table_row_lanes(USUAL_WAYS, policy) : table->row_lanes;
    struct row row = {table->rows + (size_t)place.set * row_lanes, USUAL_WAYS, USUAL_WAYS};
    prefetch_for_hit(policy, row_ranks(row));
    uint64_t matches = lanes_match(kernels, row.tags, USUAL_WAYS, place.tag);
    if (UNLIKELY(!matches)) {
        return miss_word(table, key, place.set, value, value_size);
    }
    uint32_t way = (uint32_t)__builtin_ctzll(matches);
    struct slot *slot = set_slot(table, place.set, way);
    uint32_t sequence = __atomic_load_n(&slot->sequence, __ATOMIC_ACQUIRE);
    const struct slot usual = {.key_size = USUAL_KEY_SIZE, .value_size = USUAL_VALUE_SIZE};
    uint64_t word = 0;
    racy_copy(&word, slot->bytes + USUAL_KEY_SIZE, sizeof word);
    if (UNLIKELY(sequence % 2 || RACY_LOAD(slot->epoch) != place.epoch ||
                 RACY_LOAD(slot->sizes) != usual.sizes ||
                 !racy_equal(slot->bytes, key, USUAL_KEY_SIZE) ||
                 !slot_unchanged(slot, sequence))) {
        return otherwise(table, key, USUAL_KEY_SIZE, value, value_size);
    }
    memcpy(value, &word, sizeof word);
    row_touch(kernels, policy, row, way);
    STAP_PROBE2(sacache, hit, fingerprint, place.set);
    return SACACHE_OK;
}

ALWAYS_INLINE enum sacache_status write_slot(struct sacache *table, struct slot *slot,
                                             struct placement place, const void *key,
                                             size_t key_size, const void *value, size_t value_size)
{
    enum sacache_status status = SACACHE_OK;
    size_t need = slot_buffer_need(key_size, value_size);
    slot_begin_write(slot);
    if (UNLIKELY(!buffer_fits(RACY_LOAD(slot->buffer), need))) {
        status = buffers_grow(&table->buffers, &slot->buffer, need);
        if (status == SACACHE_NO_MEMORY && table_take_buffer(table, place.set, slot, need)) {
            status = SACACHE_OK;
        }
    }
    if (LIKELY(status == SACACHE_OK)) {
        RACY_STORE(slot->epoch, place.epoch);
        slot_fill(slot, key, key_size, value, value_size);
    }
    slot_end_write(slot);
    return status;
}

/* `item` is the entry as a shared table has it in its ring, and NULL for a private table. */
ALWAYS_INLINE enum sacache_status put_locked(struct kernels kernels, struct sacache *table,
                                             const struct locked_sets *locked, struct row row,
                                             const struct item *item, const void *key,
                                             size_t key_size, const void *value, size_t value_size,
                                             struct table_event *event)
{
    struct placement place = locked->now;
    struct slot_reading unused;
    uint32_t way = row_find(kernels, table, row, place, key, key_size, &unused);
    if (UNLIKELY(way == NO_WAY && locked->phase & PHASE_DRAINING)) {
        way = rehash_move(table, locked, key, key_size, event);
    }
    event->set = place.set;
    event->hit = way != NO_WAY;
    struct vacancy vacancy = {0};
    if (LIKELY(!event->hit)) {
        vacancy = policy_make_room(kernels, table, row, place, event->fingerprint, false);
        way = vacancy.way;
        if (UNLIKELY(way == NO_WAY)) {
            return SACACHE_NO_MEMORY;
        }
        event->evicted = set_way_is_live(table, place.set, way, locked->phase) &&
                         (!item || item_is_there(table, place.set, way));
    }
    struct slot *slot = set_slot(table, place.set, way);
    enum sacache_status status = SACACHE_OK;
    if (item) {
        item_publish(slot, item, place.epoch, locked->generation_now);
    } else {
        status = write_slot(table, slot, place, key, key_size, value, value_size);
    }
    if (UNLIKELY(event->hit)) {
        row_touch(kernels, table->policy, row, way);
    } else if (LIKELY(status == SACACHE_OK)) {
        policy_admit(kernels, table, row, place, vacancy);
    }
    return status;
}

ALWAYS_INLINE bool is_too_large(struct sacache *table, size_t key_size, size_t value_size)
{
    return key_size > SACACHE_ENTRY_SIZE_MAX || value_size > table->config.entry_size ||
           slot_buffer_need(key_size, value_size) > table->config.entry_size;
}

ALWAYS_INLINE enum sacache_status count_put(struct sacache *table, enum sacache_status status,
                                            const struct table_event *event)
{
    if (LIKELY(status == SACACHE_OK && !event->hit)) {
        STAP_PROBE2(sacache, miss, event->fingerprint, event->set);
        if (event->evicted) {
            STAP_PROBE1(sacache, evict, event->set);
        }
        rehash_count_miss(table);
    }
    return status;
}

ALWAYS_INLINE enum sacache_status put(struct kernels kernels, uint32_t ways, struct sacache *table,
                                      const void *key, size_t key_size, const void *value,
                                      size_t value_size, struct table_event *event)
{
    if (UNLIKELY(is_too_large(table, key_size, value_size))) {
        return SACACHE_TOO_LARGE;
    }
    *event = (struct table_event){.fingerprint = fingerprint_of(table, key, key_size)};
    struct locked_sets locked;
    if (UNLIKELY(!rehash_lock_private(table, event->fingerprint, &locked))) {
        return SACACHE_BUSY;
    }
    struct row row = set_row_of_ways(table, locked.now.set, ways);
    enum sacache_status status =
        put_locked(kernels, table, &locked, row, NULL, key, key_size, value, value_size, event);
    rehash_unlock_private(table, &locked);
    status = count_put(table, status, event);
    policy_prefetch_victim(kernels, table, row, locked.now.set);
    return status;
}

/* The copying comes first, so that a writer is seldom killed or stopped with a lease. */
static enum sacache_status put_shared(struct sacache *table, const void *key, size_t key_size,
                                      const void *value, size_t value_size,
                                      struct table_event *event)
{
    if (is_too_large(table, key_size, value_size)) {
        return SACACHE_TOO_LARGE;
    }
    *event = (struct table_event){.fingerprint = fingerprint_of(table, key, key_size)};
    struct item item;
    struct locked_sets locked;
    if (!item_append(table, event->fingerprint, key, key_size, value, value_size, &item)) {
        return SACACHE_NO_MEMORY;
    }
    if (!rehash_lock(table, event->fingerprint, &locked)) {
        return SACACHE_BUSY;
    }
    item_drop_dead(table, locked.now);
    enum sacache_status status =
        put_locked(KERNELS_BASELINE, table, &locked, set_row(table, locked.now.set), &item, key,
                   key_size, value, value_size, event);
    rehash_unlock(table, &locked);
    if (event->evicted) {
        atomic_fetch_add_explicit(&table->share->header->evictions, 1, memory_order_relaxed);
    }
    if (table->policy == SACACHE_POLICY_KEEP) {
        item_clean(table);
    }
    return count_put(table, status, event);
}

/* NOLINTBEGIN(bugprone-macro-parentheses): `target` is an attribute, and `parameters` a list */
#define DEFINE_OPERATION(type, operation, isa, target, parameters, ...)                            \
    target __attribute__((noinline)) static type table_##operation##_any_##isa parameters          \
    {                                                                                              \
        return operation((struct kernels){match_##isa, age_##isa}, table->config.ways, table, key, \
                         key_size, __VA_ARGS__);                                                   \
    }                                                                                              \
    target __attribute__((noinline)) static type table_##operation##_##isa parameters              \
    {                                                                                              \
        if (UNLIKELY(key_size != USUAL_KEY_SIZE || table->config.ways != USUAL_WAYS)) {            \
            return table_##operation##_any_##isa(table, key, key_size, __VA_ARGS__);               \
        }                                                                                          \
        return operation((struct kernels){match_##isa, age_##isa}, USUAL_WAYS, table, key,         \
                         USUAL_KEY_SIZE, __VA_ARGS__);                                             \
    }

#define TABLE_AND_KEY struct sacache *table, const void *key, size_t key_size
#define GET_PARAMETERS TABLE_AND_KEY, const struct excerpt *excerpt, struct table_event *event
#define WHOLE_PARAMETERS TABLE_AND_KEY, void *value, size_t *value_size
#define PUT_PARAMETERS                                                                             \
    TABLE_AND_KEY, const void *value, size_t value_size, struct table_event *event

#define DEFINE_OPERATIONS(isa, target)                                                             \
    DEFINE_OPERATION(bool, get, isa, target, (GET_PARAMETERS), excerpt, event)                     \
    DEFINE_OPERATION(enum sacache_status, get_whole, isa, target, (WHOLE_PARAMETERS), value,       \
                     value_size)                                                                   \
    DEFINE_OPERATION(enum sacache_status, put, isa, target, (PUT_PARAMETERS), value, value_size,   \
                     event)                                                                        \
    target static enum sacache_status table_get_word_##isa(WHOLE_PARAMETERS)                       \
    {                                                                                              \
        if (key_size != USUAL_KEY_SIZE || *value_size != USUAL_VALUE_SIZE ||                       \
            table->config.ways != USUAL_WAYS) {                                                    \
            return table_get_whole_##isa(table, key, key_size, value, value_size);                 \
        }                                                                                          \
        struct kernels kernels = {match_##isa, age_##isa};                                         \
        return table->policy == SACACHE_POLICY_LRU                                                 \
                   ? get_word(kernels, SACACHE_POLICY_LRU, table, key, value, value_size,          \
                              table_get_whole_##isa)                                               \
                   : get_word(kernels, SACACHE_POLICY_KEEP, table, key, value, value_size,         \
                              table_get_whole_##isa);                                              \
    }

/* NOLINTEND(bugprone-macro-parentheses) */

#define OPERATIONS(isa) table_get_##isa, table_get_word_##isa, table_put_##isa

static bool always(void)
{
    return true;
}

DEFINE_OPERATIONS(portable, )

#ifdef KERNELS_NEON
DEFINE_OPERATIONS(neon, )
#endif

#ifdef KERNELS_X86
DEFINE_OPERATIONS(sse2, )
DEFINE_OPERATIONS(avx2, TARGET_AVX2)
DEFINE_OPERATIONS(avx512, TARGET_AVX512)
#endif

const struct table_code table_codes[] = {
#ifdef KERNELS_X86
    {"avx512", processor_has_fast_avx512, OPERATIONS(avx512)},
    {"avx2", processor_has_avx2, OPERATIONS(avx2)},
    {"sse2", always, OPERATIONS(sse2)},
#endif
#ifdef KERNELS_NEON
    {"neon", always, OPERATIONS(neon)},
#endif
    {"portable", always, OPERATIONS(portable)},
};

const struct table_code table_shared_code = {"shared", always, get_slow, get_whole_slow,
                                             put_shared};

const size_t table_code_count = sizeof table_codes / sizeof *table_codes;
