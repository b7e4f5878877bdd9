/* The lesser and the greater of two counts. */
#ifndef SACACHE_CACHE_BOUNDS_H
#define SACACHE_CACHE_BOUNDS_H

#include <stdatomic.h>
#include <stdint.h>

static inline uint64_t smaller(uint64_t one, uint64_t other)
{
    return one < other ? one : other;
}

static inline uint64_t larger(uint64_t one, uint64_t other)
{
    return one > other ? one : other;
}

/* Makes an atomic variable at least `least`. */
#define ATOMIC_RAISE(variable, least)                                                              \
    for (__typeof__((variable) + 0) seen_ = (variable);                                            \
         seen_ < (least) && !atomic_compare_exchange_weak(&(variable), &seen_, least);) {          \
    }

#endif
