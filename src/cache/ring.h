/*
 * Memory for the keys and values of a shared table: a log that wraps round. Records are appended
 * to the newest segment, and the oldest segment is recycled whole. There is no free list for a
 * killed writer to break, and a record takes its own size and no more.
 *
 * A segment in which a write is unfinished is passed over, since its writer may only be stopped.
 * At most an eighth of the segments are kept so; beyond that the one kept longest is used again.
 *
 * Nothing that is read from shared memory is used as an index before it has been checked.
 */
#ifndef SACACHE_CACHE_RING_H
#define SACACHE_CACHE_RING_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    RING_ALIGNMENT = 8,
    RING_QUARANTINE_SHARE = 8,
};

/* A record's lap and offset. 0 is no record. */
typedef uint64_t ring_position;

/* In shared memory, as the next is. All zeros is an empty ring. */
struct ring_segment {
    _Atomic uint64_t state;  /* its lap, unfinished writes and fill: see ring.c */
    _Atomic uint64_t ticket; /* if it has been passed over, the number of its quarantine */
};

struct ring_progress {
    _Atomic uint64_t turn;        /* of the newest segment: laps times segments, plus its index */
    _Atomic uint64_t recycled;    /* segments overwritten */
    _Atomic uint64_t quarantines; /* segments passed over for an unfinished write */
    _Atomic uint64_t cut_short;   /* if not 0, the segments for which there was space, plus 1 */
};

/* One process's view. */
struct ring {
    struct ring_progress *progress;
    struct ring_segment *segments;
    uint8_t *bytes;
    uint64_t segment_size;
    uint64_t segment_count;
};

/* Room for `size` bytes, to be followed by ring_finish. NULL if there is no space. */
uint8_t *ring_append(const struct ring *ring, size_t size, ring_position *position);
void ring_finish(const struct ring *ring, ring_position position);

/* NULL if the record has been recycled, or would lie outside its segment. */
const uint8_t *ring_record(const struct ring *ring, ring_position position, uint64_t size);

/* Whether the ring is full and the record, which ring_record accepted, is in its oldest quarter. */
bool ring_recycles_soon(const struct ring *ring, ring_position position);

#endif
