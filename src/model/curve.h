/* The misses of fully associative LRU at every size. */
#ifndef SACACHE_MODEL_CURVE_H
#define SACACHE_MODEL_CURVE_H

#include "model/batch.h"

#include <stdbool.h>

/* All zeros is the curve of an empty trace. */
struct curve {
    bool totals_only; /* set it first to count only the requests and the keys */
    uint64_t *hits;   /* by depth; once finished, at that depth or less */
    size_t capacity;
    uint64_t requests;
    uint32_t distinct;
};

bool curve_add(struct curve *curve, const struct batch *batch); /* false if out of memory */
void curve_finish(struct curve *curve);
void curve_release(struct curve *curve);

/* These need a finished curve. */
uint64_t curve_misses(const struct curve *curve, uint64_t entries);

/* The fewest entries that lose at most this share of an unbounded cache's hits; 0 without reuse. */
uint64_t curve_knee(const struct curve *curve, double tolerance);

#endif
