/* When each request's key is next requested: what OPT knows and no real cache can. */
#ifndef SACACHE_MODEL_NEXT_USE_H
#define SACACHE_MODEL_NEXT_USE_H

#include "model/batch.h"

#include <stdbool.h>

#define NEXT_USE_NEVER UINT32_MAX
#define NEXT_USE_REQUESTS_MAX (UINT32_MAX - 1)

/* All zeros is the future of an empty trace. */
struct next_use_table {
    uint32_t *next_uses; /* by request: the index of a later one, or NEXT_USE_NEVER */
    size_t count;
    size_t capacity;
    uint32_t *latest; /* by id: the index of its last request + 1 */
    size_t latest_capacity;
    bool too_long; /* the requests would have passed NEXT_USE_REQUESTS_MAX */
};

/* False if out of memory, or if `too_long`. */
bool next_use_add(struct next_use_table *future, const struct batch *batch);
void next_use_release(struct next_use_table *future);

#endif
