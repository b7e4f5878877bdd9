/* The table as the preload object and the tests see it. sacache.h is a thin layer over this. */
#ifndef SACACHE_CACHE_TABLE_H
#define SACACHE_CACHE_TABLE_H

#include "cache/slot.h"

/* What became of one request. */
struct table_event {
    uint64_t fingerprint;
    size_t value_size;      /* of the value found */
    uint64_t prefetch_hint; /* of the entry found: see prefetch.h */
    uint32_t set;           /* under the current hash */
    bool hit;               /* for a put: the key was there already */
    bool needs_remap;       /* under the previous hash, or soon to be recycled: call table_remap */
    bool evicted;           /* an entry of `set` made room */
};

typedef enum sacache_status whole_getter(struct sacache *table, const void *key, size_t key_size,
                                         void *value, size_t *value_size);

/* The operations, compiled once for each instruction set. */
struct table_code {
    const char *name;
    bool (*usable)(void);
    bool (*get)(struct sacache *table, const void *key, size_t key_size,
                const struct excerpt *excerpt, struct table_event *event);
    whole_getter *get_whole;
    enum sacache_status (*put)(struct sacache *table, const void *key, size_t key_size,
                               const void *value, size_t value_size, struct table_event *event);
};

/* Best first. The last is the portable one. */
extern const struct table_code table_codes[];
extern const size_t table_code_count;
extern const struct table_code table_shared_code;

/* Bit 0 of a phase. The rest of it is the epoch: the number of rehashes so far. */
enum {
    PHASE_DRAINING = 1 /* entries placed by the previous hash can still be found */
};

/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): it keeps writers off readers' lines */
struct sacache {
    /* Read on every request, and written only at a rehash. */
    struct table_code code;
    _Atomic uint64_t phase;
    uint64_t epoch_seeds[4]; /* by epoch modulo 4 */
    uint64_t salt;           /* of the fingerprints */
    uint64_t pair_salts[2];
    uint64_t fingerprint_mask; /* all ones; tests clear it for a hash that always returns 0 */
    uint16_t *rows;            /* for each set its tags, then its ranks: see set.h */
    struct slot *slots;        /* way by way, so that a table with few entries touches few pages */
    struct lock *locks;        /* for each set; writers only */
    uint32_t set_count;
    uint32_t lanes;   /* the ways, rounded up to whole cache lines */
    size_t row_lanes; /* from one set's tags to the next's */
    enum sacache_policy policy;
    struct share *share; /* NULL for a private table */
    struct sacache_config config;
    _Atomic uint32_t ways_ready; /* the slots of later ways cannot be written yet */
    uint64_t sweeps_per_miss;
    _Atomic uint64_t *sets_in_use; /* a bit for each, or NULL: see table_sets_in_use_size */
    size_t mapped_size;

    /* A shared table has these in place of `phase`, `epoch_seeds`, `misses` and `locks`. */
    _Atomic uint64_t *shared_phase;
    _Atomic uint64_t *shared_misses;

    _Alignas(128) _Atomic uint64_t misses;
    _Alignas(128) struct buffers buffers;
};

/* `config` is valid and has no defaults left. Returns NULL if there is no memory. */
struct sacache *table_create_private(const struct sacache_config *config,
                                     enum sacache_policy policy);
void table_destroy(struct sacache *table);

/* For the makers of tables: fills in what follows from the settings. */
void table_describe(struct sacache *table, const struct sacache_config *config,
                    enum sacache_policy policy);

/* The bytes of `sets_in_use`. Only a table that sweeps several steps to a miss has any. */
static inline size_t table_sets_in_use_size(const struct sacache_config *config)
{
    bool has_bits =
        config->rehash == SACACHE_REHASH_INCREMENTAL && config->rehash_period < config->entries;
    return has_bits ? (config->entries / config->ways + 63) / 64 * sizeof(uint64_t) : 0;
}

/* Makes sure that the slots of `way` can be written. False if there is no memory for them. */
bool table_prepare_way(struct sacache *table, uint32_t way);

/* Under the set's lock, when there is no memory: evicts the oldest entry whose buffer will do. */
bool table_take_buffer(struct sacache *table, uint32_t set, struct slot *slot, size_t size);

/* Drops the entries of a private table that have buffers, and frees those. It must be idle. */
void table_free_buffers(struct sacache *table);

static inline bool table_is_shared(const struct sacache *table)
{
    return table->share != NULL;
}

static inline _Atomic uint64_t *table_phase(const struct sacache *table)
{
    return UNLIKELY(table->share) ? table->shared_phase : (_Atomic uint64_t *)&table->phase;
}

static inline _Atomic uint64_t *table_miss_counter(const struct sacache *table)
{
    return UNLIKELY(table->share) ? table->shared_misses : (_Atomic uint64_t *)&table->misses;
}

/* Takes no lock, so it is safe in a signal handler and may be left by a jump. */
static inline bool table_get(struct sacache *table, const void *key, size_t key_size,
                             const struct excerpt *excerpt, struct table_event *event)
{
    return table->code.get(table, key, key_size, excerpt, event);
}

static inline enum sacache_status table_put(struct sacache *table, const void *key, size_t key_size,
                                            const void *value, size_t value_size,
                                            struct table_event *event)
{
    return table->code.put(table, key, key_size, value, value_size, event);
}

/* Completes a hit whose event has needs_remap: moves the entry to where it will last. */
void table_remap(struct sacache *table, const void *key, size_t key_size,
                 struct table_event *event);

/* Frees a private table's locks that `owner` will never release, and drops what it was writing. */
void table_recover(struct sacache *table, uint32_t owner);

static inline uint64_t table_rehashes(const struct sacache *table)
{
    return atomic_load_explicit(table_phase(table), memory_order_relaxed) >> 1;
}

static inline uint64_t table_misses(const struct sacache *table)
{
    return atomic_load_explicit(table_miss_counter(table), memory_order_relaxed);
}

#endif
