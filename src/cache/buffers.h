/*
 * Memory for values too large for a slot. A reader takes no lock, so a buffer stays mapped for as
 * long as the table lives: it is reused, never freed.
 *
 * A buffer is full-sized or small (a power of two). A slot only ever trades up, so there is at most
 * one full buffer for each entry, and the small ones together get a sixteenth as much again.
 */
#ifndef SACACHE_CACHE_BUFFERS_H
#define SACACHE_CACHE_BUFFERS_H

#include "cache/chunks.h"
#include "cache/lock.h"
#include "cache/sacache.h"

enum {
    BUFFER_ALIGNMENT = 64,
    BUFFER_CLASS_FULL = 31,
    BUFFER_CHUNKS_MAX = 192,
};

/* An address, with log2 of the size or BUFFER_CLASS_FULL in the low bits. 0 is no buffer. */
typedef uintptr_t buffer_handle;

/* The unused end of the newest chunk. */
struct arena {
    uint8_t *next;
    size_t left;
    size_t held;
    size_t limit;
};

struct buffers {
    struct lock lock;
    size_t full_size;
    unsigned backoff; /* after a failure, so that not every miss asks the kernel again */
    struct arena full;
    struct arena small;
    void *unused[BUFFER_CLASS_FULL]; /* by class, each pointing to the next */
    size_t chunk_count;
    struct chunk chunks[BUFFER_CHUNKS_MAX];
};

static inline uint8_t *buffer_bytes(buffer_handle buffer)
{
    return (uint8_t *)(buffer / BUFFER_ALIGNMENT * BUFFER_ALIGNMENT);
}

static inline bool buffer_fits(buffer_handle buffer, size_t size)
{
    return size == 0 || (buffer && size <= (size_t)1 << (buffer % BUFFER_ALIGNMENT));
}

static inline size_t buffers_held(const struct buffers *buffers)
{
    return buffers->full.held + buffers->small.held;
}

/* `buffers` is all zero. */
void buffers_init(struct buffers *buffers, size_t entries, size_t entry_size);

/* Trades `*buffer` for one that holds `size` bytes, or leaves it and says why not. */
enum sacache_status buffers_grow(struct buffers *buffers, buffer_handle *buffer, size_t size);

void buffers_free(struct buffers *buffers);

#endif
