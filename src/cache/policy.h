/* Making room in a set and admitting an entry to it, under its lock, by either policy. */
#ifndef SACACHE_CACHE_POLICY_H
#define SACACHE_CACHE_POLICY_H

#include "cache/s3fifo.h"

/* The way is NO_WAY if there is no memory. */
ALWAYS_INLINE struct vacancy policy_make_room(struct kernels kernels, struct sacache *table,
                                              struct row row, struct place place, bool is_remapped)
{
    if (table->policy == SACACHE_POLICY_S3FIFO) {
        return s3fifo_make_room(kernels, table, row, place, is_remapped);
    }
    return (struct vacancy){.way = set_victim(kernels, table, row, place.set)};
}

/* Makes a freshly written way findable, and the newest. */
ALWAYS_INLINE void policy_admit(struct kernels kernels, struct sacache *table, struct row row,
                                struct place place, struct vacancy vacancy)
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

#endif
