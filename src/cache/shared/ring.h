/*
 * Memory for the keys and values of a shared table: a log that wraps round. Items are appended
 * to the newest segment, and the oldest segment is recycled whole. There is no free list for a
 * killed writer to break, and an item takes its own size and no more.
 *
 * A segment is passed over while a writer has a claim on it, however long that one is stopped.
 *
 * Nothing that is read from shared memory is used as an index before it has been checked.
 */
#ifndef SACACHE_CACHE_SHARED_RING_H
#define SACACHE_CACHE_SHARED_RING_H

#include "cache/shared/claim.h"

#include <stddef.h>

enum {
    RING_ALIGNMENT = 8,
    RING_LOAN_UNIT = 1024,
};

/* An item's lap and offset. 0 is no item. */
typedef uint64_t ring_position;

/* In shared memory. All zeros is an empty ring. */
struct ring_progress {
    _Atomic uint64_t turn;          /* of the newest segment: laps times segments, plus its index */
    _Atomic uint64_t recycled;      /* segments overwritten */
    _Atomic uint64_t skipped;       /* segments that had a claim on them when their turn came */
    _Atomic uint64_t segment_limit; /* if not 0, the segments for which there was space, plus 1 */
    _Atomic uint64_t disk_is_full;  /* that was the cause, rather than a loan */
    _Atomic uint64_t lent;          /* memory at its end that it must not grow into */
};

/* One process's view. */
struct ring {
    struct ring_progress *progress;
    _Atomic uint64_t *segments; /* the state of each: see ring.c */
    struct claims claims;
    uint8_t *bytes;
    uint64_t segment_size;
    uint64_t segment_count;
    _Atomic uint64_t segments_open; /* to this process: all, or after ring_close none */
};

/* Room for `size` bytes, which is the caller's until claim_drop. NULL if there is no space. */
uint8_t *ring_append(const struct ring *ring, size_t size, ring_position *position,
                     struct claim *claim);

/* NULL if the item has been recycled, or would lie outside its segment. */
const uint8_t *ring_item(const struct ring *ring, ring_position position, uint64_t size);

/* Whether three quarters of a lap have passed since the item was appended. */
bool ring_is_old(const struct ring *ring, ring_position position);

/* The same once the ring is full. Until then, moving items would only push out others that fit. */
static inline bool ring_recycles_soon(const struct ring *ring, ring_position position)
{
    return atomic_load_explicit(&ring->progress->recycled, memory_order_relaxed) &&
           ring_is_old(ring, position);
}

/* Ends this process's use of it. Calls under way may still touch as many bytes as it returns. */
uint64_t ring_close(struct ring *ring);

/* Those for which there has been space. */
uint64_t ring_usable_segments(const struct ring *ring);

/* Changes the loan by bytes, in whole RING_LOAN_UNITs. */
void ring_lend(const struct ring *ring, uint64_t size);

/* The bytes that are lent, and those that are neither lent nor reached yet. */
uint64_t ring_lent(const struct ring *ring);
uint64_t ring_unused(const struct ring *ring);

static inline uint64_t ring_size(const struct ring *ring)
{
    return ring->segment_count * ring->segment_size;
}

/* A sixteenth is always left to the items. */
static inline uint64_t ring_lendable(const struct ring *ring)
{
    return ring->segment_count * 15 / 16 * ring->segment_size;
}

#endif
