/* Making room in a set and admitting an entry to it, under its lock, by any policy. */
#ifndef SACACHE_CACHE_POLICY_H
#define SACACHE_CACHE_POLICY_H

#include "cache/keep.h"
#include "cache/s3fifo.h"

/* Under `keep` a row goes on, after its marks, with its idle times, its ghosts and this. */
struct keep_row_end {
    struct keep_state state;
    uint32_t settled_epoch; /* see set_spare_way */
    uint32_t flushed_epoch;
};

_Static_assert((MARK_FULL & KEEP_HIT) == MARK_FULL, "a hit is the same under both policies");

ALWAYS_INLINE struct keep_row_end *row_keep_end(struct row row)
{
    return (struct keep_row_end *)(row.tags + (size_t)8 * row.lanes);
}

ALWAYS_INLINE struct keep_set row_keep_set(struct row row)
{
    uint16_t *idle = row_marks(row) + row.lanes;
    return (struct keep_set){&row_keep_end(row)->state,      row_marks(row), (int16_t *)idle,
                             (uint32_t *)(idle + row.lanes), row.ways,       row.lanes};
}

ALWAYS_INLINE struct vacancy keep_make_room(struct kernels kernels, struct sacache *table,
                                            struct row row, struct placement place,
                                            uint64_t fingerprint)
{
    struct keep_row_end *end = row_keep_end(row);
    /* Ties go to the first way, so after a full flush a set must fill in the model's order. */
    if (UNLIKELY(table->config.rehash == SACACHE_REHASH_FULL) &&
        RACY_LOAD(end->flushed_epoch) != place.epoch) {
        for (uint32_t way = 0; way < row.ways; way++) {
            set_vacate(table, place.set, way);
        }
        RACY_STORE(end->flushed_epoch, place.epoch);
    }
    uint32_t spare = set_spare_way(kernels, table, row, place, &end->settled_epoch);
    if (UNLIKELY(spare == NO_WAY)) {
        return (struct vacancy){.way = NO_WAY};
    }
    struct keep_choice choice = keep_miss(row_keep_set(row), fingerprint, spare);
    return (struct vacancy){set_way_is_ready(table, choice.way) ? choice.way : NO_WAY,
                            choice.to_main};
}

/* The way is NO_WAY if there is no memory. */
ALWAYS_INLINE struct vacancy policy_make_room(struct kernels kernels, struct sacache *table,
                                              struct row row, struct placement place,
                                              uint64_t fingerprint, bool is_remapped)
{
    if (table->policy == SACACHE_POLICY_KEEP) {
        return keep_make_room(kernels, table, row, place, fingerprint);
    }
    if (table->policy == SACACHE_POLICY_S3FIFO) {
        return s3fifo_make_room(kernels, table, row, place, is_remapped);
    }
    return (struct vacancy){.way = set_victim(kernels, table, row, place.set)};
}

/* Makes a freshly written way findable, and the newest. */
ALWAYS_INLINE void policy_admit(struct kernels kernels, struct sacache *table, struct row row,
                                struct placement place, struct vacancy vacancy)
{
    uint16_t *tag = &row.tags[vacancy.way];
    if (table->policy == SACACHE_POLICY_S3FIFO) {
        s3fifo_admit(kernels, row, vacancy);
    } else if (table->policy == SACACHE_POLICY_KEEP) {
        keep_admit(row_keep_set(row), (struct keep_choice){vacancy.way, vacancy.to_main});
        row_promote(kernels, row, vacancy.way, RACY_LOAD(row_ranks(row)[vacancy.way]));
    } else {
        /* Counting a victim as rank 0 closes any gap that a race left below it. */
        row_promote(kernels, row, vacancy.way,
                    RACY_LOAD(*tag) ? 0 : RACY_LOAD(row_ranks(row)[vacancy.way]));
    }
    if (UNLIKELY(table->sets_in_use)) {
        atomic_fetch_or(&table->sets_in_use[place.set / 64], UINT64_C(1) << place.set % 64);
    }
    __atomic_store_n(tag, place.tag, __ATOMIC_RELEASE);
}

/*
 * A victim's slot is the coldest of its set, and waiting for it would be most of a put. So each put
 * fetches the likely victim of the set's next.
 */
ALWAYS_INLINE void policy_prefetch_victim(struct kernels kernels, struct sacache *table,
                                          struct row row, uint32_t set)
{
    if (table->policy == SACACHE_POLICY_KEEP) {
        return; /* its victim is mostly the newest */
    }
    uint32_t way = table->policy == SACACHE_POLICY_S3FIFO
                       ? least_way(kernels, row, MARK_PROBATION, 0)
                       : lanes_first(kernels, row_ranks(row), row.lanes, 0);
    __builtin_prefetch(set_slot(table, set, way < row.ways ? way : 0), 1);
}

#endif
