/* Links each request to the next one for its key. */
#include "model/next_use.h"

#include "model/array.h"

bool next_use_add(struct next_use_table *future, const struct batch *batch)
{
    future->too_long = future->count + batch->count > NEXT_USE_REQUESTS_MAX;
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
        future->next_uses[index] = NEXT_USE_NEVER;
        *latest = index + 1;
    }
    return true;
}

void next_use_release(struct next_use_table *future)
{
    array_free(future->next_uses);
    array_free(future->latest);
    *future = (struct next_use_table){0};
}
