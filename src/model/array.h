/* Arrays that grow with the distinct keys of a trace. */
#ifndef SACACHE_MODEL_ARRAY_H
#define SACACHE_MODEL_ARRAY_H

#include <stdbool.h>
#include <stddef.h>

/*
 * Zeroed, aligned to a cache line, and on huge pages where the kernel has them: access is random.
 * A large one takes memory only as it is touched. NULL if out of memory.
 */
void *array_create(size_t count, size_t item_size);
void array_free(void *items); /* accepts NULL */

/* `items` is the address of the array's pointer. New items are zero. False if out of memory. */
bool array_reserve(void *items, size_t *capacity, size_t count, size_t item_size);

/* NOLINTNEXTLINE(bugprone-sizeof-expression): the items may be pointers */
#define ARRAY_RESERVE(items, capacity, n) array_reserve(&(items), &(capacity), n, sizeof *(items))

#endif
