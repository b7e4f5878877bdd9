/* Memory that is mapped at its first use, with no lock, and kept for good. */
#ifndef SACACHE_RUNTIME_LAZY_H
#define SACACHE_RUNTIME_LAZY_H

#include "cache/chunks.h"

#include <stdatomic.h>

/* Zeroed at first. NULL if there is no memory. */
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
