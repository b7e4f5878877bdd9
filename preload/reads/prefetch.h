/* Where in the table each block was last found, so that its memory can be fetched ahead. */
#ifndef SACACHE_READS_PREFETCH_H
#define SACACHE_READS_PREFETCH_H

#include "cache/prefetch.h"
#include "runtime/memo.h"

/* Hints by descriptor and block, which are known before anything has been looked up. */
struct prefetch_hints {
    uint64_t *places;
    uint64_t mask;
    unsigned block_shift; /* rounded down, if the block is no power of two */
};

extern struct prefetch_hints prefetch_hints;

ALWAYS_INLINE uint64_t *prefetch_place(int fd, uint64_t offset)
{
    const uint64_t apart = 40503; /* 2^16 over the golden ratio */
    return &prefetch_hints.places[((offset >> prefetch_hints.block_shift) + (uint64_t)fd * apart) &
                                  prefetch_hints.mask];
}

ALWAYS_INLINE void prefetch_block(int fd, uint64_t offset)
{
    uint64_t hint = RACY_LOAD(*prefetch_place(fd, offset));
    if (hint) {
        prefetch_by_hint(memo_main_table, hint);
    }
}

ALWAYS_INLINE void prefetch_note(int fd, uint64_t offset, const struct table_event *hit)
{
    uint64_t *place = prefetch_place(fd, offset);
    if (UNLIKELY(RACY_LOAD(*place) != hit->prefetch_hint)) {
        RACY_STORE(*place, hit->prefetch_hint);
    }
}

#endif
