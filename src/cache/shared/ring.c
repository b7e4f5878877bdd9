/* Appending to the log of a shared table, with no lock. */
#include "cache/shared/ring.h"

#include "cache/bounds.h"
#include "cache/pages.h"
#include "cache/racy.h"

/* A state is lap and fill. A position is lap and offset. Sizes are in RING_ALIGNMENT bytes. */
#define LAP_SHIFT 40
#define LAPS ((UINT64_C(1) << (64 - LAP_SHIFT)) - 1) /* they count from 1, and wrap */
#define BELOW_LAP ((UINT64_C(1) << LAP_SHIFT) - 1)

enum {
    SPARE_ATTEMPTS = 1000 /* for races that are lost */
};

static uint64_t lap_at(const struct ring *ring, uint64_t turn)
{
    return turn / ring->segment_count % LAPS + 1;
}

static uint64_t offset_of(ring_position position)
{
    return (position & BELOW_LAP) * RING_ALIGNMENT;
}

uint64_t ring_usable_segments(const struct ring *ring)
{
    uint64_t limit = atomic_load_explicit(&ring->progress->segment_limit, memory_order_relaxed) - 1;
    return limit < ring->segment_count ? limit : ring->segment_count;
}

/* Its upper half checks the lower, so that a scribble does not shrink the ring for good. */
static uint64_t loan_word(uint64_t units)
{
    return units * UINT64_C(0x9e3779b100000001);
}

static uint64_t units_lent(uint64_t word)
{
    return word == loan_word((uint32_t)word) ? (uint32_t)word : 0;
}

uint64_t ring_lent(const struct ring *ring)
{
    return smaller(units_lent(ring->progress->lent) * RING_LOAN_UNIT, ring_lendable(ring));
}

void ring_lend(const struct ring *ring, uint64_t size)
{
    uint64_t word = ring->progress->lent;
    uint64_t units;
    do {
        units = units_lent(word) + size / RING_LOAN_UNIT;
    } while (!atomic_compare_exchange_weak(&ring->progress->lent, &word, loan_word(units)));
}

uint64_t ring_unused(const struct ring *ring)
{
    uint64_t reached = smaller(ring->progress->turn + 1, ring_usable_segments(ring));
    return ring_size(ring) -
           smaller(reached * ring->segment_size + ring_lent(ring), ring_size(ring));
}

static void advance(const struct ring *ring, uint64_t turn, uint64_t by)
{
    atomic_compare_exchange_strong(&ring->progress->turn, &turn, turn + by);
}

/* Makes the turn's segment the newest, or moves past it. False if the ring has no space at all. */
static bool open_segment(const struct ring *ring, uint64_t turn, uint64_t state)
{
    uint64_t index = turn % ring->segment_count;
    /* A writer who claims it after this look changes its state, or finds it changed. */
    if (state && claims_include(&ring->claims, index)) {
        atomic_fetch_add(&ring->progress->skipped, 1);
        advance(ring, turn, 1);
        return true;
    }
    bool is_lent = !state && (index + 1) * ring->segment_size + ring_lent(ring) > ring_size(ring);
    if (is_lent || !pages_reserve(ring->bytes + index * ring->segment_size, ring->segment_size)) {
        atomic_store(&ring->progress->segment_limit, index + 1);
        atomic_store(&ring->progress->disk_is_full, !is_lent);
        if (index > 0) {
            advance(ring, turn, ring->segment_count - index);
        }
        return index > 0;
    }
    if (index >= ring_usable_segments(ring)) {
        atomic_store(&ring->progress->segment_limit, index + 2); /* space has come free */
    }
    if (atomic_compare_exchange_strong(&ring->segments[index], &state,
                                       lap_at(ring, turn) << LAP_SHIFT)) {
        atomic_fetch_add(&ring->progress->recycled, state != 0);
    }
    return true;
}

uint8_t *ring_append(const struct ring *ring, size_t size, ring_position *position,
                     struct claim *claim)
{
    /* An empty item takes a unit too, so that its position lies in its own segment. */
    uint64_t units = size ? (size + RING_ALIGNMENT - 1) / RING_ALIGNMENT : 1;
    for (uint64_t attempt = 0; attempt < ring->segment_count + SPARE_ATTEMPTS; attempt++) {
        uint64_t turn = atomic_load(&ring->progress->turn);
        uint64_t index = turn % ring->segment_count;
        if (index >= ring->segments_open) {
            return NULL;
        }
        uint64_t lap = lap_at(ring, turn);
        uint64_t state = atomic_load(&ring->segments[index]);
        if (state >> LAP_SHIFT != lap) {
            /* A writer that was held up must not bring back a lap that is over. */
            if (atomic_load(&ring->progress->turn) == turn && !open_segment(ring, turn, state)) {
                return NULL;
            }
        } else if (offset_of(state) + units * RING_ALIGNMENT > ring->segment_size) {
            advance(ring, turn, 1);
        } else if (!claim_take(&ring->claims, index, claim)) {
            return NULL;
        } else if (atomic_compare_exchange_strong(&ring->segments[index], &state, state + units)) {
            uint64_t offset = index * ring->segment_size + offset_of(state);
            *position = lap << LAP_SHIFT | offset / RING_ALIGNMENT;
            return ring->bytes + offset;
        } else {
            claim_drop(claim);
        }
    }
    return NULL;
}

const uint8_t *ring_item(const struct ring *ring, ring_position position, uint64_t size)
{
    uint64_t index = offset_of(position) / ring->segment_size;
    uint64_t within = offset_of(position) % ring->segment_size;
    if (index >= ring->segments_open || size > ring->segment_size - within ||
        position >> LAP_SHIFT == 0) {
        return NULL;
    }
    uint64_t state = atomic_load_explicit(&ring->segments[index], memory_order_acquire);
    return state >> LAP_SHIFT == position >> LAP_SHIFT ? ring->bytes + offset_of(position) : NULL;
}

/* A call that saw it open had read its turn or position before, so the turn here is no earlier. */
uint64_t ring_close(struct ring *ring)
{
    ring->segments_open = 0;
    return (smaller(ring->progress->turn, ring->segment_count - 1) + 1) * ring->segment_size;
}

bool ring_is_old(const struct ring *ring, ring_position position)
{
    uint64_t turn = atomic_load_explicit(&ring->progress->turn, memory_order_relaxed);
    uint64_t usable = ring_usable_segments(ring);
    uint64_t laps = (lap_at(ring, turn) + LAPS - (position >> LAP_SHIFT)) % LAPS;
    uint64_t age =
        laps * usable + turn % ring->segment_count - offset_of(position) / ring->segment_size;
    return age >= usable - usable / 4;
}
