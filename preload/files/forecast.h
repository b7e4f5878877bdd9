/* Where in the table each block was last found, so that its memory can be fetched ahead. */
#ifndef SACACHE_FILES_FORECAST_H
#define SACACHE_FILES_FORECAST_H

#include "cache/whereabouts.h"
#include "runtime/memo.h"

/* Whereabouts by descriptor and block, which are known before anything has been looked up. */
struct forecast {
    uint64_t *places;
    uint64_t mask;
    unsigned block_shift; /* rounded down, if the block is no power of two */
};

extern struct forecast forecast;

ALWAYS_INLINE uint64_t *forecast_place(int fd, uint64_t offset)
{
    const uint64_t apart = 40503; /* 2^16 over the golden ratio */
    return &forecast
                .places[((offset >> forecast.block_shift) + (uint64_t)fd * apart) & forecast.mask];
}

ALWAYS_INLINE void forecast_prefetch(int fd, uint64_t offset)
{
    uint64_t whereabouts = RACY_LOAD(*forecast_place(fd, offset));
    if (whereabouts) {
        whereabouts_prefetch(memo_table, whereabouts);
    }
}

ALWAYS_INLINE void forecast_note(int fd, uint64_t offset, const struct table_event *hit)
{
    uint64_t *place = forecast_place(fd, offset);
    if (UNLIKELY(RACY_LOAD(*place) != hit->whereabouts)) {
        RACY_STORE(*place, hit->whereabouts);
    }
}

#endif
