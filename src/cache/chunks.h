/* Large pieces of memory: the first from the kernel, the rest from mimalloc where it is loaded. */
#ifndef SACACHE_CACHE_CHUNKS_H
#define SACACHE_CACHE_CHUNKS_H

#include "cache/pages.h"

struct chunk {
    void *bytes;
    size_t size;
    bool from_mimalloc;
};

/* Loads mimalloc privately, unless address space is limited. Not safe in a signal handler. */
void chunks_load_mimalloc(void);

/* Optional. Asked when a chunk would come from mimalloc, if that has not been loaded ahead. */
extern bool (*chunks_can_load_mimalloc)(void);

/* `held` is what the caller has already. Safe in a signal handler, and keeps errno. */
bool chunk_allocate(struct chunk *chunk, size_t size, size_t held);

void chunk_free(struct chunk *chunk);

#endif
