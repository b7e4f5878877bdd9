/* Counts the hits at each LRU depth, and sums them into the miss-ratio curve. */
#include "model/curve.h"

#include "model/array.h"
#include "model/lru_stack.h"

enum {
    LOOKAHEAD = 32
};

static inline uint32_t place_of(uint32_t depth)
{
    return depth + (depth == LRU_STACK_COLD); /* which wraps to 0, a place to throw away */
}

bool curve_add(struct curve *curve, const struct batch *batch)
{
    curve->requests += batch->count;
    curve->distinct = batch->distinct;
    if (curve->totals_only) {
        return true;
    }
    if (!ARRAY_RESERVE(curve->hits, curve->capacity, (size_t)batch->distinct + 1)) {
        return false;
    }
    const uint32_t *depths = batch->depths;
    uint64_t *hits = curve->hits;
    for (size_t i = 0, count = batch->count; i < count; i++) {
        if (i + LOOKAHEAD < count) {
            __builtin_prefetch(&hits[place_of(depths[i + LOOKAHEAD])]);
        }
        hits[place_of(depths[i])]++;
    }
    hits[0] = 0;
    return true;
}

void curve_finish(struct curve *curve)
{
    for (uint32_t depth = 1; curve->hits && depth <= curve->distinct; depth++) {
        curve->hits[depth] += curve->hits[depth - 1];
    }
}

void curve_release(struct curve *curve)
{
    array_free(curve->hits);
    *curve = (struct curve){0};
}

uint64_t curve_misses(const struct curve *curve, uint64_t entries)
{
    if (!curve->hits) {
        return 0;
    }
    return curve->requests - curve->hits[entries < curve->distinct ? entries : curve->distinct];
}

uint64_t curve_knee(const struct curve *curve, double tolerance)
{
    uint64_t possible = curve->requests - curve->distinct;
    if (possible == 0) {
        return 0;
    }
    uint64_t entries = 1;
    while ((double)(possible - curve->hits[entries]) > tolerance * (double)possible) {
        entries++;
    }
    return entries;
}
