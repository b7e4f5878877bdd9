/*
 * One set: finding a key in it, and its order.
 *
 * A way's tag is 16 bits of its key's hash, or 0 if the way is empty. Its rank is ways - 1 if it
 * was used last, and falls to 0. A hit reorders the ranks with no lock. Two that race may lose an
 * update or leave a tie, which can only change the choice of a victim. Under the other policies the
 * ranks are the order of arrival, and a hit fills the upper byte of the way's mark instead.
 */
#ifndef SACACHE_CACHE_SET_H
#define SACACHE_CACHE_SET_H

#include "cache/hash.h"
#include "cache/kernels.h"
#include "cache/table.h"

#define NO_WAY UINT32_MAX

struct kernels {
    match_kernel *match;
    age_kernel *age;
};

/* For the rare paths: the best that needs no check of the processor. */
#ifdef KERNELS_X86
#define KERNELS_BASELINE ((struct kernels){match_sse2, age_sse2})
#elif defined(KERNELS_NEON)
#define KERNELS_BASELINE ((struct kernels){match_neon, age_neon})
#else
#define KERNELS_BASELINE ((struct kernels){match_portable, age_portable})
#endif

/* The bits of a mark. A lane that is no way has none. */
enum {
    MARK_PROBATION = 1,
    MARK_MAIN = 2,
    MARK_COUNTER_SHIFT = 10,
    MARK_FULL = 63 << MARK_COUNTER_SHIFT,
};

/* A way that has been chosen for a new entry. */
struct vacancy {
    uint32_t way;
    bool to_main; /* it skips probation, or the window */
};

/* Where one epoch's hash puts a key. */
struct placement {
    uint32_t set;
    uint32_t epoch;
    uint16_t tag;
};

ALWAYS_INLINE struct placement place_by_seed(struct sacache *table, uint64_t fingerprint,
                                             uint64_t epoch, uint64_t epoch_seed)
{
    uint64_t hash = hash_place(fingerprint, epoch_seed);
    return (struct placement){
        .set = hash_set(hash, table->set_count),
        .epoch = (uint32_t)epoch,
        .tag = (uint16_t)(hash | 1),
    };
}

ALWAYS_INLINE struct placement place_in_private(struct sacache *table, uint64_t fingerprint,
                                                uint64_t epoch)
{
    return place_by_seed(table, fingerprint, epoch, RACY_LOAD(table->epoch_seeds[epoch % 4]));
}

ALWAYS_INLINE struct placement place_of(struct sacache *table, uint64_t fingerprint, uint64_t epoch)
{
    return table->share ? place_by_seed(table, fingerprint, epoch,
                                        hash_epoch_seed(table->config.seed, epoch))
                        : place_in_private(table, fingerprint, epoch);
}

ALWAYS_INLINE uint16_t *set_tags(struct sacache *table, uint32_t set)
{
    return table->rows + (size_t)set * table->row_lanes;
}

static inline uint32_t table_row_lanes(uint32_t ways, enum sacache_policy policy)
{
    uint32_t lanes = (ways + LINE_LANES - 1) / LINE_LANES * LINE_LANES;
    if (policy == SACACHE_POLICY_LRU) {
        return 2 * lanes;
    }
    return (policy == SACACHE_POLICY_S3FIFO ? 4 : 8) * lanes + LINE_LANES;
}

/*
 * A set's lanes: its tags, then its ranks, and unless under LRU more. It is passed by value, so
 * that it stays in registers across atomic stores, and its sizes can be constants.
 */
struct row {
    uint16_t *tags;
    uint32_t ways;
    uint32_t lanes;
};

/* `ways` is the table's, for a caller who knows it when compiled. */
ALWAYS_INLINE struct row set_row_of_ways(struct sacache *table, uint32_t set, uint32_t ways)
{
    return (struct row){set_tags(table, set), ways,
                        (ways + LINE_LANES - 1) / LINE_LANES * LINE_LANES};
}

ALWAYS_INLINE struct row set_row(struct sacache *table, uint32_t set)
{
    return (struct row){set_tags(table, set), table->config.ways, table->lanes};
}

ALWAYS_INLINE uint16_t *row_ranks(struct row row)
{
    return row.tags + row.lanes;
}

ALWAYS_INLINE uint16_t *row_marks(struct row row)
{
    return row_ranks(row) + row.lanes;
}

ALWAYS_INLINE struct slot *set_slot(struct sacache *table, uint32_t set, uint32_t way)
{
    return &table->slots[(size_t)way * table->set_count + set];
}

/* Up to 64 lanes at once: which half holds a key is a branch that cannot be predicted. */
ALWAYS_INLINE uint64_t lanes_match(struct kernels kernels, const uint16_t *first,
                                   uint32_t lanes_left, uint16_t value)
{
    uint64_t matches = kernels.match(first, value);
    if (LIKELY(lanes_left > LINE_LANES)) {
        matches |= (uint64_t)kernels.match(first + LINE_LANES, value) << LINE_LANES;
    }
    return matches;
}

/* The first lane that holds `value`, or NO_WAY. */
ALWAYS_INLINE uint32_t lanes_first(struct kernels kernels, const uint16_t *first, uint32_t lanes,
                                   uint16_t value)
{
    uint32_t base = 0;
    do {
        uint64_t matches = lanes_match(kernels, first + base, lanes - base, value);
        if (LIKELY(matches)) {
            return base + (uint32_t)__builtin_ctzll(matches);
        }
        base += 64;
    } while (base < lanes);
    return NO_WAY;
}

/* What slot_open is to a private table: see item.h. */
bool item_open(struct sacache *table, struct placement place, uint32_t way, const void *key,
               size_t key_size, struct slot_reading *reading);

/* Tries every way whose tag matches. */
ALWAYS_INLINE uint32_t row_find(struct kernels kernels, struct sacache *table, struct row row,
                                struct placement place, const void *key, size_t key_size,
                                struct slot_reading *reading)
{
    for (uint32_t base = 0; base < row.lanes; base += 64) {
        uint64_t matches = lanes_match(kernels, row.tags + base, row.lanes - base, place.tag);
        for (; UNLIKELY(matches); matches &= matches - 1) {
            uint32_t way = base + (uint32_t)__builtin_ctzll(matches);
            if (table->share ? item_open(table, place, way, key, key_size, reading)
                             : slot_open(set_slot(table, place.set, way), place.epoch, key,
                                         key_size, reading) &&
                                   slot_unchanged(reading->slot, reading->sequence)) {
                return way;
            }
        }
    }
    return NO_WAY;
}

/* For the rare paths. */
static inline uint32_t set_find(struct sacache *table, struct placement place, const void *key,
                                size_t key_size, struct slot_reading *reading)
{
    return row_find(KERNELS_BASELINE, table, set_row(table, place.set), place, key, key_size,
                    reading);
}

/* Makes `way` the most recent, as if its rank had been `rank`. */
ALWAYS_INLINE void row_promote(struct kernels kernels, struct row row, uint32_t way, uint16_t rank)
{
    uint16_t *ranks = row_ranks(row);
    kernels.age(ranks, rank);
    if (LIKELY(row.ways > LINE_LANES)) {
        kernels.age(ranks + LINE_LANES, rank);
    }
    for (uint32_t lane = 2 * LINE_LANES; UNLIKELY(lane < row.ways); lane += LINE_LANES) {
        kernels.age(ranks + lane, rank);
    }
    RACY_STORE(ranks[way], (uint16_t)(row.ways - 1));
}

/* It writes the counter's byte alone, and only if that changes it. */
ALWAYS_INLINE void mark_refill(uint16_t *mark)
{
    uint8_t *counter = (uint8_t *)mark + (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__);
    if (RACY_LOAD(*counter) != MARK_FULL >> 8) {
        RACY_STORE(*counter, MARK_FULL >> 8);
    }
}

ALWAYS_INLINE void row_touch(struct kernels kernels, enum sacache_policy policy, struct row row,
                             uint32_t way)
{
    if (policy != SACACHE_POLICY_LRU) {
        mark_refill(&row_marks(row)[way]);
    } else {
        row_promote(kernels, row, way, RACY_LOAD(row_ranks(row)[way]));
    }
}

ALWAYS_INLINE void set_touch(struct kernels kernels, struct sacache *table, uint32_t set,
                             uint32_t way)
{
    row_touch(kernels, table->policy, set_row(table, set), way);
}

/* The least recent of the ways in use. A rank out of range was scribbled, and counts as 0. */
static inline uint32_t set_oldest(struct sacache *table, uint32_t set)
{
    const uint16_t *tags = set_tags(table, set);
    const uint16_t *ranks = row_ranks(set_row(table, set));
    uint32_t least = UINT32_MAX;
    for (uint32_t way = 0; way < table->config.ways; way++) {
        uint32_t rank = RACY_LOAD(ranks[way]);
        uint32_t ranked =
            RACY_LOAD(tags[way]) ? (rank < table->config.ways ? rank : 0) << 16 | way : least;
        least = ranked < least ? ranked : least;
    }
    return least == UINT32_MAX ? NO_WAY : least & UINT16_MAX;
}

ALWAYS_INLINE bool set_way_is_ready(struct sacache *table, uint32_t way)
{
    return LIKELY(way < atomic_load_explicit(&table->ways_ready, memory_order_acquire)) ||
           table_prepare_way(table, way);
}

/* Under the set's lock: an empty way, or else the least recent. NO_WAY if there is no memory. */
ALWAYS_INLINE uint32_t set_victim(struct kernels kernels, struct sacache *table, struct row row,
                                  uint32_t set)
{
    uint32_t way = lanes_first(kernels, row.tags, row.lanes, 0);
    if (way >= row.ways) {
        way = lanes_first(kernels, row_ranks(row), row.lanes, 0);
    }
    if (set_way_is_ready(table, way)) {
        return way;
    }
    /* A race has left a full set with no rank 0, or there is no memory for another way. */
    way = set_oldest(table, set);
    return table_prepare_way(table, way) ? way : NO_WAY;
}

/*
 * Under the set's lock: an empty way, or one of an earlier epoch. `row.ways` if there is none, and
 * NO_WAY if there is no memory. `settled_epoch` saves looking at a slot each time.
 */
/* NOLINTBEGIN(readability-non-const-parameter): RACY_STORE writes it */
ALWAYS_INLINE uint32_t set_spare_way(struct kernels kernels, struct sacache *table, struct row row,
                                     struct placement place, uint32_t *settled_epoch)
/* NOLINTEND(readability-non-const-parameter) */
{
    bool has_empty = lanes_first(kernels, row.tags, row.lanes, 0) < row.ways;
    if (UNLIKELY(has_empty || RACY_LOAD(*settled_epoch) != place.epoch + 1)) {
        uint32_t way = set_victim(kernels, table, row, place.set);
        if (has_empty || way == NO_WAY ||
            RACY_LOAD(set_slot(table, place.set, way)->epoch) != place.epoch) {
            return way;
        }
        RACY_STORE(*settled_epoch, place.epoch + 1);
    }
    return row.ways;
}

ALWAYS_INLINE void set_vacate(struct sacache *table, uint32_t set, uint32_t way)
{
    RACY_STORE(set_tags(table, set)[way], 0);
}

/* A full flush erases nothing: entries of an earlier epoch just cannot be found any more. */
ALWAYS_INLINE bool set_way_is_live(struct sacache *table, uint32_t set, uint32_t way,
                                   uint64_t phase)
{
    return RACY_LOAD(set_tags(table, set)[way]) &&
           (uint32_t)(phase >> 1) - RACY_LOAD(set_slot(table, set, way)->epoch) <=
               (phase & PHASE_DRAINING);
}

#endif
