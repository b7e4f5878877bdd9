/* Numbers keys 0, 1, 2, ... as they first appear, so that every cache can index by key. */
#ifndef SACACHE_MODEL_KEY_IDS_H
#define SACACHE_MODEL_KEY_IDS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define KEY_IDS_MAX (UINT32_C(1) << 29)

/* All zeros has no keys. */
struct key_ids {
    struct key_slot *slots;
    size_t capacity; /* a power of two */
    uint32_t count;
};

/* False if out of memory, or past KEY_IDS_MAX, which `count` then shows. */
bool key_ids_assign(struct key_ids *key_ids, const uint64_t *keys, uint32_t *ids, size_t count);
void key_ids_release(struct key_ids *key_ids);

#endif
