/* Where in the table each block was last found, so that its memory can be fetched ahead. */
#ifndef SACACHE_READS_PREFETCH_H
#define SACACHE_READS_PREFETCH_H

#include "cache/prefetch.h"
#include "runtime/memo.h"
#include "runtime/module.h"

enum {
    PREFETCH_BITS = 16
};

/* By descriptor and block, which are known before anything has been looked up. */
extern uint64_t prefetch_hints[1 << PREFETCH_BITS];

/* A shift, since a division would hold the fetch up. A small table leaves most hints untouched. */
ALWAYS_INLINE uint64_t *prefetch_place(int fd, uint64_t offset)
{
    const uint64_t apart = 40503; /* 2^16 over the golden ratio */
    uint64_t block = offset >> (63 - __builtin_clzll(settings.table.entry_size));
    uint64_t mask = UINT64_MAX >> __builtin_clzll(settings.table.entries);
    return &prefetch_hints[((block + (uint64_t)fd * apart) & mask) % (1 << PREFETCH_BITS)];
}

ALWAYS_INLINE void prefetch_block(const uint64_t *place)
{
    uint64_t hint = RACY_LOAD(*place);
    if (hint) {
        prefetch_by_hint(memo_main_table, hint);
    }
}

#endif
