/* Numbers keys 0, 1, 2, ... as they first appear, so that every cache can index by key. */
#ifndef SACACHE_MODEL_DIRECTORY_H
#define SACACHE_MODEL_DIRECTORY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define DIRECTORY_KEYS_MAX (UINT32_C(1) << 29)

/* All zeros is an empty directory. */
struct directory {
    struct directory_slot *slots;
    size_t capacity; /* a power of two */
    uint32_t count;
};

/* False if out of memory, or past DIRECTORY_KEYS_MAX, which `count` then shows. */
bool directory_number(struct directory *directory, const uint64_t *keys, uint32_t *ids,
                      size_t count);
void directory_release(struct directory *directory);

#endif
