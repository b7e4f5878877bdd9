#include "model/future.h"

#include "model/array.h"

#include <stdlib.h>

/* Not ARRAY_RESERVE: realloc moves the pages of an array this long, rather than copy them. */
static bool reserve_requests(struct future *future, size_t count)
{
    if (count <= future->capacity) {
        return true;
    }
    uint32_t *grown = reallocarray(future->next_uses, 2 * count, sizeof *grown);
    if (grown) {
        future->next_uses = grown;
        future->capacity = 2 * count;
    }
    return grown != NULL;
}

bool future_add(struct future *future, const struct batch *batch)
{
    future->too_long = future->count + batch->count > FUTURE_REQUESTS_MAX;
    if (future->too_long || !reserve_requests(future, future->count + batch->count) ||
        !ARRAY_RESERVE(future->latest, future->latest_capacity, batch->distinct)) {
        return false;
    }
    for (size_t i = 0; i < batch->count; i++) {
        uint32_t index = (uint32_t)future->count++;
        uint32_t *latest = &future->latest[batch->ids[i]];
        if (*latest) {
            future->next_uses[*latest - 1] = index;
        }
        future->next_uses[index] = FUTURE_NEVER;
        *latest = index + 1;
    }
    return true;
}

void future_release(struct future *future)
{
    free(future->next_uses);
    free(future->latest);
    *future = (struct future){0};
}
