/* Where variables lie, and memory that costs nothing until its first use. */
#ifndef SACACHE_RUNTIME_LAZY_H
#define SACACHE_RUNTIME_LAZY_H

#include "cache/chunks.h"

#include <stdatomic.h>

/*
 * For a large variable, which must not be static. The linker then puts it after the small ones, so
 * that those share a page, and start-up takes fewer page faults.
 */
#define LARGE __attribute__((common))

/* For one that wrappers read at every call, so that all such share a cache line or two. */
#define HOT __attribute__((section("sacache_hot")))

/* Mapped with no lock, zeroed, and kept for good. NULL if there is no memory. */
static inline void *lazy_pages(_Atomic(void *) *home, size_t size)
{
    void *pages = atomic_load_explicit(home, memory_order_acquire);
    if (__builtin_expect(pages != NULL, 1)) {
        return pages;
    }
    void *mine = pages_map(size);
    if (mine && !atomic_compare_exchange_strong(home, &pages, mine)) {
        pages_unmap(mine, size);
        return pages;
    }
    return mine;
}

#endif
