/*
 * S3-FIFO inside one set. A new entry is on probation, and leaves early unless it is hit there or
 * its tag is among the ghosts of those that left so, and a main entry is idle. Of the main entries,
 * the one whose counter has run down furthest leaves. A hit only refills that counter, so the ranks
 * are the order of arrival.
 *
 * A set's row goes on, after its tags and ranks, with its marks, its ghosts and its queue.
 */
#ifndef SACACHE_CACHE_S3FIFO_H
#define SACACHE_CACHE_S3FIFO_H

#include "cache/set.h"

enum {
    CREDIT_PER_WAY = 8,
    CREDIT_PER_PROMOTION = 32,
    RANK_MASK = (1 << MARK_COUNTER_SHIFT) - 1,
};

_Static_assert(SACACHE_WAYS_MAX - 1 <= RANK_MASK, "a counter and a rank fit in one lane");

struct queue {
    uint16_t ghost_cursor;
    uint16_t credit; /* promotions lengthen probation, and evictions from it shorten it */
    uint16_t clock;  /* admissions since the counters last ran down */
    uint16_t unused;
    uint32_t settled_epoch; /* see set_spare_way */
};

/* Lanes come in whole lines anyway. This tells the compiler that no odd ones are left over. */
ALWAYS_INLINE size_t whole_lines(size_t lanes)
{
    return lanes / LINE_LANES * LINE_LANES;
}

ALWAYS_INLINE uint16_t *row_ghosts(struct row row)
{
    return row_marks(row) + row.lanes;
}

ALWAYS_INLINE struct queue *row_queue(struct row row)
{
    return (struct queue *)(row_ghosts(row) + row.lanes);
}

/* The least of (mark & `weight`) | rank, among the ways whose mark has `flag`, or all ones. */
ALWAYS_INLINE uint16_t least_key(const uint16_t *marks, const uint16_t *ranks, uint32_t lanes,
                                 uint16_t flag, uint16_t weight)
{
    uint16_t least = UINT16_MAX;
    for (size_t lane = 0; lane < whole_lines(lanes); lane++) {
        uint16_t mark = LANE_LOAD(marks[lane]);
        uint16_t key =
            (uint16_t)((mark & weight) | LANE_LOAD(ranks[lane]) | (mark & flag ? 0 : UINT16_MAX));
        least = key < least ? key : least;
    }
    return least;
}

ALWAYS_INLINE uint32_t count_on_probation(const uint16_t *marks, uint32_t lanes)
{
    uint16_t count = 0;
    for (size_t lane = 0; lane < whole_lines(lanes); lane++) {
        count = (uint16_t)(count + (LANE_LOAD(marks[lane]) & MARK_PROBATION));
    }
    return count;
}

ALWAYS_INLINE void run_down_counters(uint16_t *marks, uint32_t lanes)
{
    const uint16_t one = 1 << MARK_COUNTER_SHIFT;
    for (size_t lane = 0; lane < whole_lines(lanes); lane++) {
        uint16_t mark = LANE_LOAD(marks[lane]);
        LANE_STORE(marks[lane], (uint16_t)(mark >= one ? mark - one : mark));
    }
}

/* The way that least_key chose, or NO_WAY if ranks and marks are not what they should be. */
ALWAYS_INLINE uint32_t least_way(struct kernels kernels, struct row row, uint16_t flag,
                                 uint16_t weight)
{
    const uint16_t *ranks = row_ranks(row);
    const uint16_t *marks = row_marks(row);
    uint32_t way = lanes_first(kernels, ranks, row.lanes,
                               least_key(marks, ranks, row.lanes, flag, weight) & RANK_MASK);
    return way < row.ways && RACY_LOAD(marks[way]) & flag ? way : NO_WAY;
}

/* After a writer was cut short, or scribbled: starts the order afresh, and gives a victim. */
static inline uint32_t s3fifo_repair(struct sacache *table, struct row row)
{
    uint16_t *marks = row_marks(row);
    for (uint32_t lane = 0; lane < row.lanes; lane++) {
        bool is_way = lane < row.ways;
        RACY_STORE(row_ranks(row)[lane], (uint16_t)(is_way ? lane : 0));
        RACY_STORE(marks[lane], is_way ? (RACY_LOAD(marks[lane]) & MARK_FULL) | MARK_MAIN : 0);
    }
    return table_prepare_way(table, 0) ? 0 : NO_WAY;
}

/* In a set that is full of the current epoch. */
ALWAYS_INLINE uint32_t s3fifo_evict(struct kernels kernels, struct row row, bool to_main)
{
    uint32_t ways = row.ways;
    uint32_t lanes = row.lanes;
    uint16_t *marks = row_marks(row);
    struct queue *queue = row_queue(row);
    uint32_t least = ways < 16 ? 1 : ways / 16;
    uint32_t credit_max = 3 * ways / 8 > least ? (3 * ways / 8 - least) * CREDIT_PER_WAY : 0;
    uint32_t credit = RACY_LOAD(queue->credit);
    credit = credit < credit_max ? credit : credit_max;
    for (uint32_t count = count_on_probation(marks, lanes);
         count + !to_main > least + credit / CREDIT_PER_WAY || count == ways; count--) {
        uint32_t way = least_way(kernels, row, MARK_PROBATION, 0);
        if (UNLIKELY(way == NO_WAY)) {
            return way;
        }
        uint16_t counter = RACY_LOAD(marks[way]) & MARK_FULL;
        if (counter == 0) {
            uint32_t cursor = RACY_LOAD(queue->ghost_cursor);
            cursor = cursor < ways ? cursor : 0;
            RACY_STORE(row_ghosts(row)[cursor], RACY_LOAD(row.tags[way]));
            RACY_STORE(queue->ghost_cursor, (uint16_t)(cursor + 1));
            RACY_STORE(queue->credit, (uint16_t)(credit - (credit > 0)));
            return way;
        }
        RACY_STORE(marks[way], counter | MARK_MAIN);
        credit = credit + CREDIT_PER_PROMOTION;
        credit = credit < credit_max ? credit : credit_max;
    }
    RACY_STORE(queue->credit, (uint16_t)credit);
    return least_way(kernels, row, MARK_MAIN, MARK_FULL);
}

/* Idle: not hit for a set's worth of admissions. Without this, a long loop would churn main. */
ALWAYS_INLINE bool main_has_idle_entry(struct row row)
{
    uint32_t least = least_key(row_marks(row), row_ranks(row), row.lanes, MARK_MAIN, MARK_FULL) >>
                     MARK_COUNTER_SHIFT;
    return ((MARK_FULL >> MARK_COUNTER_SHIFT) - least + 1) * (row.lanes / LINE_LANES) > row.ways;
}

/* Under the set's lock. A spare way goes first, and costs no ghost. */
ALWAYS_INLINE struct vacancy s3fifo_make_room(struct kernels kernels, struct sacache *table,
                                              struct row row, struct placement place,
                                              bool is_remapped)
{
    uint32_t ways = row.ways;
    uint32_t spare = set_spare_way(kernels, table, row, place, &row_queue(row)->settled_epoch);
    if (UNLIKELY(spare != ways)) {
        return (struct vacancy){spare, true};
    }
    bool to_main =
        is_remapped || (lanes_first(kernels, row_ghosts(row), row.lanes, place.tag) < ways &&
                        main_has_idle_entry(row));
    uint32_t way = s3fifo_evict(kernels, row, to_main);
    return (struct vacancy){LIKELY(set_way_is_ready(table, way)) ? way : s3fifo_repair(table, row),
                            to_main};
}

/* Under the set's lock, before the way's tag is set. */
ALWAYS_INLINE void s3fifo_admit(struct kernels kernels, struct row row, struct vacancy vacancy)
{
    uint16_t *ranks = row_ranks(row);
    uint16_t *marks = row_marks(row);
    struct queue *queue = row_queue(row);
    uint32_t clock = RACY_LOAD(queue->clock) + 1U;
    /* Once for each 32 ways. */
    if (clock >= row.lanes / LINE_LANES) {
        run_down_counters(marks, row.lanes);
        clock = 0;
    }
    RACY_STORE(queue->clock, (uint16_t)clock);
    RACY_STORE(marks[vacancy.way], vacancy.to_main ? MARK_FULL | MARK_MAIN : MARK_PROBATION);
    row_promote(kernels, row, vacancy.way, RACY_LOAD(ranks[vacancy.way]));
}

#endif
