/* Cutting buffers from chunks, and reusing the small ones. */
#include "cache/buffers.h"

#include "cache/geometry.h"
#include "cache/racy.h"

enum {
    CLASS_MIN = 6,
    SMALL_SHARE = 16,
    SPARES = 8, /* for those lost when a writer is cut short */
    CHUNK_MIN = 512 << 10,
    BACKOFF = 1024,
};

AT_START void buffers_init(struct buffers *buffers, size_t entries, size_t entry_size)
{
    buffers->full_size = geometry_round_up(entry_size, BUFFER_ALIGNMENT);
    buffers->full.limit = (entries + SPARES) * buffers->full_size;
    buffers->small.limit = entries * buffers->full_size / SMALL_SHARE;
}

/* Small at first. Then whole huge pages, growing by a quarter so that the chunks stay few. */
static size_t next_chunk_size(const struct arena *arena, size_t size)
{
    size_t wanted = arena->held ? geometry_round_up(arena->held / 4, HUGE_PAGE) : CHUNK_MIN;
    size_t allowed = arena->limit - arena->held;
    wanted = geometry_round_up(wanted, size);
    return wanted < allowed ? wanted : allowed;
}

static bool refill(struct buffers *buffers, struct arena *arena, size_t size)
{
    if (arena->limit - arena->held < size || buffers->chunk_count == BUFFER_CHUNKS_MAX) {
        return false;
    }
    if (buffers->backoff) {
        buffers->backoff--;
        return false;
    }
    struct chunk *chunk = &buffers->chunks[buffers->chunk_count];
    if (!chunk_allocate(chunk, next_chunk_size(arena, size), buffers_held(buffers))) {
        buffers->backoff = BACKOFF;
        return false;
    }
    buffers->chunk_count++;
    arena->held += chunk->size;
    arena->left = 0;
    keep_store_order();
    arena->next = chunk->bytes;
    keep_store_order();
    arena->left = chunk->size;
    return true;
}

static void *carve(struct buffers *buffers, struct arena *arena, size_t size)
{
    if (arena->left < size && !refill(buffers, arena, size)) {
        return NULL;
    }
    uint8_t *bytes = arena->next;
    arena->left -= size;
    keep_store_order();
    arena->next += size;
    return bytes;
}

static void *take_small(struct buffers *buffers, unsigned size_class)
{
    void *bytes = buffers->unused[size_class];
    if (!bytes) {
        return carve(buffers, &buffers->small, (size_t)1 << size_class);
    }
    buffers->unused[size_class] = *(void **)bytes;
    return bytes;
}

static buffer_handle take(struct buffers *buffers, size_t size)
{
    unsigned size_class = CLASS_MIN;
    while ((size_t)1 << size_class < size) {
        size_class++;
    }
    void *bytes =
        (size_t)1 << size_class < buffers->full_size ? take_small(buffers, size_class) : NULL;
    if (!bytes) {
        size_class = BUFFER_CLASS_FULL;
        bytes = carve(buffers, &buffers->full, buffers->full_size);
    }
    return bytes ? (buffer_handle)bytes + size_class : 0;
}

static void give_back(struct buffers *buffers, buffer_handle buffer)
{
    void **list = &buffers->unused[buffer % BUFFER_ALIGNMENT];
    racy_copy(buffer_bytes(buffer), list, sizeof *list); /* a late reader may still be in it */
    keep_store_order();
    *list = buffer_bytes(buffer);
}

enum sacache_status buffers_grow(struct buffers *buffers, buffer_handle *buffer, size_t size)
{
    if (!lock_acquire(&buffers->lock)) {
        return SACACHE_BUSY;
    }
    buffer_handle old = RACY_LOAD(*buffer);
    buffer_handle larger = take(buffers, size);
    if (larger) {
        RACY_STORE(*buffer, larger);
        if (old) {
            give_back(buffers, old);
        }
    }
    lock_release(&buffers->lock);
    /* A late reader that sees our bytes in a reused buffer must also see its slot change. */
    keep_store_order();
    return larger ? SACACHE_OK : SACACHE_NO_MEMORY;
}

void buffers_free(struct buffers *buffers)
{
    for (size_t i = 0; i < buffers->chunk_count; i++) {
        chunk_free(&buffers->chunks[i]);
    }
}
