/* When each request's key is next requested: what OPT knows and no real cache can. */
#ifndef SACACHE_MODEL_FUTURE_H
#define SACACHE_MODEL_FUTURE_H

#include "model/batch.h"

#include <stdbool.h>

#define FUTURE_NEVER UINT32_MAX
#define FUTURE_REQUESTS_MAX (UINT32_MAX - 1)

/* All zeros is the future of an empty trace. */
struct future {
    uint32_t *next_uses; /* by request: the index of a later one, or FUTURE_NEVER */
    size_t count;
    size_t capacity;
    uint32_t *latest; /* by id: the index of its last request + 1 */
    size_t latest_capacity;
    bool too_long; /* the requests would have passed FUTURE_REQUESTS_MAX */
};

/* False if out of memory, or if `too_long`. */
bool future_add(struct future *future, const struct batch *batch);
void future_release(struct future *future);

#endif
