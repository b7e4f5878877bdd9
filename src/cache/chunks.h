/* Large pieces of memory, from mimalloc where it is loaded and from the kernel otherwise. */
#ifndef SACACHE_CACHE_CHUNKS_H
#define SACACHE_CACHE_CHUNKS_H

#include <stdbool.h>
#include <stddef.h>

enum {
    CHUNK_HUGE_PAGE = 2 << 20
};

struct chunk {
    void *bytes;
    size_t size;
    bool from_mimalloc;
};

/* Loads mimalloc privately. Not safe in a signal handler, so it is done ahead of need. */
void chunks_load_mimalloc(void);

/* `held` is what the caller has already. Safe in a signal handler, and keeps errno. */
bool chunk_allocate(struct chunk *chunk, size_t size, size_t held);

void chunk_free(struct chunk *chunk);

/* Zeroed pages that cost nothing until they are touched, or NULL. Keeps errno. */
void *pages_map(size_t size);
void pages_unmap(void *pages, size_t size);

#endif
