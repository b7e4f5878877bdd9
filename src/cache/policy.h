/* Making room in a set and admitting an entry to it, under its lock, by either policy. */
#ifndef SACACHE_CACHE_POLICY_H
#define SACACHE_CACHE_POLICY_H

#include "cache/s3fifo.h"

/* The way is NO_WAY if there is no memory. */
ALWAYS_INLINE struct vacancy policy_make_room(struct kernels kernels, struct sacache *table,
                                              struct place place, bool is_remapped)
{
    if (table->policy == SACACHE_POLICY_S3FIFO) {
        return s3fifo_make_room(kernels, table, place, is_remapped);
    }
    return (struct vacancy){.way = set_victim(kernels, table, place.set)};
}

/* Makes a freshly written way findable, and the newest. */
ALWAYS_INLINE void policy_admit(struct kernels kernels, struct sacache *table, struct place place,
                                struct vacancy vacancy)
{
    uint16_t *tag = &set_tags(table, place.set)[vacancy.way];
    uint16_t *ranks = set_ranks(table, place.set);
    if (table->policy == SACACHE_POLICY_S3FIFO) {
        s3fifo_admit(kernels, table, place.set, vacancy);
    } else {
        /* Counting a victim as rank 0 closes any gap that a race left below it. */
        ranks_promote(kernels, ranks, table->config.ways, vacancy.way,
                      RACY_LOAD(*tag) ? 0 : RACY_LOAD(ranks[vacancy.way]));
    }
    __atomic_store_n(tag, place.tag, __ATOMIC_RELEASE);
}

#endif
