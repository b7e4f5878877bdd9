/* Making room in a set and admitting an entry to it, under its lock, by either policy. */
#ifndef SACACHE_CACHE_POLICY_H
#define SACACHE_CACHE_POLICY_H

#include "cache/s3fifo.h"

/* The way is NO_WAY if there is no memory. */
ALWAYS_INLINE struct vacancy policy_make_room(struct kernels kernels, struct sacache *table,
                                              struct row row, struct placement place,
                                              bool is_remapped)
{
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
    } else {
        /* Counting a victim as rank 0 closes any gap that a race left below it. */
        row_promote(kernels, row, vacancy.way,
                    RACY_LOAD(*tag) ? 0 : RACY_LOAD(row_ranks(row)[vacancy.way]));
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
    uint32_t way = table->policy == SACACHE_POLICY_S3FIFO
                       ? least_way(kernels, row, MARK_PROBATION, 0)
                       : lanes_first(kernels, row_ranks(row), row.lanes, 0);
    __builtin_prefetch(set_slot(table, set, way < row.ways ? way : 0), 1);
}

#endif
