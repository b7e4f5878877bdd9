#include "model/curve.h"

#include "model/array.h"
#include "model/lru_stack.h"

#include <stdlib.h>

bool curve_add(struct curve *curve, const struct batch *batch)
{
    if (!ARRAY_RESERVE(curve->hits, curve->capacity, (size_t)batch->distinct + 1)) {
        return false;
    }
    for (size_t i = 0; i < batch->count; i++) {
        uint32_t depth = batch->depths[i];
        curve->hits[depth == LRU_STACK_COLD ? 0 : depth]++;
    }
    curve->hits[0] = 0;
    curve->requests += batch->count;
    curve->distinct = batch->distinct;
    return true;
}

void curve_finish(struct curve *curve)
{
    for (uint32_t depth = 1; depth <= curve->distinct; depth++) {
        curve->hits[depth] += curve->hits[depth - 1];
    }
}

void curve_release(struct curve *curve)
{
    free(curve->hits);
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
