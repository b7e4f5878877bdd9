#include "model/array.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum {
    CACHE_LINE = 64,
    HUGE_PAGE = 2 << 20
};

void *array_create(size_t count, size_t item_size)
{
    size_t size = 0;
    void *items = NULL;
    if (__builtin_mul_overflow(count, item_size, &size) ||
        posix_memalign(&items, size < HUGE_PAGE ? CACHE_LINE : HUGE_PAGE, size) != 0) {
        return NULL;
    }
    if (size >= HUGE_PAGE) {
        madvise(items, size, MADV_HUGEPAGE);
    }
    return memset(items, 0, size);
}

bool array_reserve(void *items, size_t *capacity, size_t count, size_t item_size)
{
    if (count <= *capacity) {
        return true;
    }
    size_t larger = count + count / 2;
    void *grown = array_create(larger, item_size);
    if (!grown) {
        return false;
    }
    void *old = NULL;
    memcpy(&old, items, sizeof old);
    if (old) {
        memcpy(grown, old, *capacity * item_size);
        free(old);
    }
    memcpy(items, &grown, sizeof grown);
    *capacity = larger;
    return true;
}
