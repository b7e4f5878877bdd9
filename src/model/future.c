#include "model/future.h"

#include "model/array.h"

bool future_add(struct future *future, const struct batch *batch)
{
    future->too_long = future->count + batch->count > FUTURE_REQUESTS_MAX;
    if (future->too_long ||
        !ARRAY_RESERVE(future->next_uses, future->capacity, future->count + batch->count) ||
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
    array_free(future->next_uses);
    array_free(future->latest);
    *future = (struct future){0};
}
