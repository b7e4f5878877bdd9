/* Get and put, written once and compiled for each instruction set. */
#include "cache/rehash.h"

#include <sys/sdt.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

#ifdef KERNELS_X86
#include <sys/platform/x86.h>
#endif

/* Most keys are this long, and the code for them is compiled apart with the length known. */
enum {
    USUAL_KEY_SIZE = 16
};

__attribute__((noinline)) static uint64_t hash_long_key(const void *key, size_t size, uint64_t salt)
{
    return XXH3_64bits_withSeed(key, size, salt);
}

ALWAYS_INLINE uint64_t fingerprint_of(struct sacache *table, const void *key, size_t size)
{
    uint64_t hash = size <= 32 ? XXH3_64bits_withSeed(key, size, table->salt)
                               : hash_long_key(key, size, table->salt);
    return hash & table->fingerprint_mask;
}

__attribute__((noinline)) static bool get_unmapped(struct sacache *table, uint64_t epoch,
                                                   const void *key, size_t key_size,
                                                   const struct excerpt *excerpt,
                                                   struct table_event *event)
{
    struct place before = place_of(table, event->fingerprint, epoch - 1);
    event->needs_remap = set_find(KERNELS_BASELINE, table, before, key, key_size, *excerpt,
                                  &event->value_size) != NO_WAY;
    return event->needs_remap;
}

ALWAYS_INLINE bool get(struct kernels kernels, struct sacache *table, const void *key,
                       size_t key_size, struct excerpt excerpt, struct table_event *event)
{
    uint64_t fingerprint = fingerprint_of(table, key, key_size);
    uint64_t phase = atomic_load_explicit(&table->phase, memory_order_acquire);
    struct place place = place_of(table, fingerprint, phase >> 1);
    size_t value_size = 0;
    uint32_t way = set_find(kernels, table, place, key, key_size, excerpt, &value_size);
    *event = (struct table_event){fingerprint, value_size, place.set, .hit = way != NO_WAY};
    if (LIKELY(event->hit)) {
        set_touch(kernels, table, place.set, way);
    } else if (UNLIKELY(phase & PHASE_DRAINING)) {
        /* Copies, so that the usual path can keep the originals in registers. */
        struct excerpt wanted = excerpt;
        struct table_event found = *event;
        found.hit = get_unmapped(table, phase >> 1, key, key_size, &wanted, &found);
        *event = found;
    }
    if (event->hit) {
        STAP_PROBE2(sacache, hit, fingerprint, place.set);
    }
    return event->hit;
}

ALWAYS_INLINE enum sacache_status get_whole(struct kernels kernels, struct sacache *table,
                                            const void *key, size_t key_size, void *value,
                                            size_t *value_size)
{
    size_t room = *value_size;
    struct table_event event;
    if (!get(kernels, table, key, key_size, (struct excerpt){value, 0, room}, &event)) {
        return SACACHE_MISS;
    }
    if (UNLIKELY(event.needs_remap)) {
        struct table_event moved = event;
        table_remap(table, key, key_size, &moved);
    }
    *value_size = event.value_size;
    return event.value_size <= room ? SACACHE_OK : SACACHE_TOO_LARGE;
}

ALWAYS_INLINE enum sacache_status write_slot(struct sacache *table, struct slot *slot,
                                             uint32_t epoch, const void *key, size_t key_size,
                                             const void *value, size_t value_size)
{
    enum sacache_status status = SACACHE_OK;
    size_t need = slot_buffer_need(key_size, value_size);
    slot_begin_write(slot);
    if (UNLIKELY(!buffer_fits(RACY_LOAD(slot->buffer), need))) {
        status = buffers_trade_up(&table->buffers, &slot->buffer, need);
    }
    if (LIKELY(status == SACACHE_OK)) {
        RACY_STORE(slot->epoch, epoch);
        slot_fill(slot, key, key_size, value, value_size);
    }
    slot_end_write(slot);
    return status;
}

ALWAYS_INLINE enum sacache_status put_held(struct kernels kernels, struct sacache *table,
                                           const struct hold *hold, const void *key,
                                           size_t key_size, const void *value, size_t value_size,
                                           struct table_event *event)
{
    struct place place = hold->now;
    uint32_t way = set_locate(kernels, table, place, key, key_size);
    if (UNLIKELY(way == NO_WAY && hold->phase & PHASE_DRAINING)) {
        way = rehash_move(table, hold, key, key_size, event);
    }
    event->set = place.set;
    event->hit = way != NO_WAY;
    if (LIKELY(!event->hit)) {
        way = set_victim(kernels, table, place.set);
        event->evicted = set_way_is_live(table, place.set, way, hold->phase);
    }
    enum sacache_status status = write_slot(table, set_slot(table, place.set, way), place.epoch,
                                            key, key_size, value, value_size);
    if (UNLIKELY(event->hit)) {
        set_touch(kernels, table, place.set, way);
    } else if (LIKELY(status == SACACHE_OK)) {
        set_admit(kernels, table, place, way);
    }
    return status;
}

ALWAYS_INLINE enum sacache_status put(struct kernels kernels, struct sacache *table,
                                      const void *key, size_t key_size, const void *value,
                                      size_t value_size, struct table_event *event)
{
    if (UNLIKELY(key_size > SACACHE_ENTRY_SIZE_MAX || value_size > table->config.entry_size ||
                 slot_buffer_need(key_size, value_size) > table->config.entry_size)) {
        return SACACHE_TOO_LARGE;
    }
    *event = (struct table_event){.fingerprint = fingerprint_of(table, key, key_size)};
    struct hold hold;
    if (UNLIKELY(!rehash_hold(table, event->fingerprint, &hold))) {
        return SACACHE_BUSY;
    }
    enum sacache_status status =
        put_held(kernels, table, &hold, key, key_size, value, value_size, event);
    rehash_release(table, &hold);
    if (LIKELY(status == SACACHE_OK && !event->hit)) {
        STAP_PROBE2(sacache, miss, event->fingerprint, event->set);
        if (event->evicted) {
            STAP_PROBE1(sacache, evict, event->set);
        }
        rehash_count_miss(table);
    }
    return status;
}

/* Calls `operation` with the key's size as a constant if it is the usual one. */
#define BY_KEY_SIZE(operation, isa, ...)                                                           \
    (LIKELY(key_size == USUAL_KEY_SIZE)                                                            \
         ? operation((struct kernels){match_##isa, age_##isa}, table, key, USUAL_KEY_SIZE,         \
                     __VA_ARGS__)                                                                  \
         : operation((struct kernels){match_##isa, age_##isa}, table, key, key_size, __VA_ARGS__))

/* NOLINTBEGIN(bugprone-macro-parentheses): `target` is an attribute */
#define DEFINE_OPERATIONS(isa, target)                                                             \
    target static bool table_get_##isa(struct sacache *table, const void *key, size_t key_size,    \
                                       const struct excerpt *excerpt, struct table_event *event)   \
    {                                                                                              \
        return BY_KEY_SIZE(get, isa, *excerpt, event);                                             \
    }                                                                                              \
    target static enum sacache_status table_get_whole_##isa(                                       \
        struct sacache *table, const void *key, size_t key_size, void *value, size_t *value_size)  \
    {                                                                                              \
        return BY_KEY_SIZE(get_whole, isa, value, value_size);                                     \
    }                                                                                              \
    target static enum sacache_status table_put_##isa(                                             \
        struct sacache *table, const void *key, size_t key_size, const void *value,                \
        size_t value_size, struct table_event *event)                                              \
    {                                                                                              \
        return BY_KEY_SIZE(put, isa, value, value_size, event);                                    \
    }
/* NOLINTEND(bugprone-macro-parentheses) */

#define OPERATIONS(isa) table_get_##isa, table_get_whole_##isa, table_put_##isa

static bool always(void)
{
    return true;
}

DEFINE_OPERATIONS(portable, )

#ifdef KERNELS_X86
DEFINE_OPERATIONS(sse2, )
DEFINE_OPERATIONS(avx2, TARGET_AVX2)
DEFINE_OPERATIONS(avx512, TARGET_AVX512)

/* glibc has asked already, and under a hypervisor each CPUID takes many microseconds. */
static bool has_avx2(void)
{
    return CPU_FEATURE_ACTIVE(AVX2) && CPU_FEATURE_ACTIVE(BMI1) && CPU_FEATURE_ACTIVE(BMI2);
}

/* VBMI2 marks the processors on which 512-bit code no longer slows the whole core. */
static bool has_fast_avx512(void)
{
    return has_avx2() && CPU_FEATURE_ACTIVE(AVX512BW) && CPU_FEATURE_ACTIVE(AVX512VL) &&
           CPU_FEATURE_ACTIVE(AVX512_VBMI2);
}
#endif

const struct table_code table_codes[] = {
#ifdef KERNELS_X86
    {"avx512", has_fast_avx512, OPERATIONS(avx512)},
    {"avx2", has_avx2, OPERATIONS(avx2)},
    {"sse2", always, OPERATIONS(sse2)},
#endif
    {"portable", always, OPERATIONS(portable)},
};

const size_t table_code_count = sizeof table_codes / sizeof *table_codes;
