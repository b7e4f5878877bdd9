/* A hash table from keys to ids, with linear probing and prefetched slots. */
#include "model/key_ids.h"

#include "cache/hash.h"
#include "model/array.h"

enum {
    CHUNK = 512, /* keys whose slots are worked out together, so that they can be prefetched */
    LOOKAHEAD = 32
};

struct __attribute__((packed, aligned(4))) key_slot {
    uint64_t key;
    uint32_t number; /* the id + 1, or 0 in a free slot */
};

/* By the high bits, so that growing reads and writes both tables in order. */
static size_t home_of(const struct key_ids *key_ids, uint64_t key)
{
    return hash_mix(key) >> (64 - __builtin_ctzll(key_ids->capacity));
}

static struct key_slot *probe(const struct key_ids *key_ids, uint64_t key, size_t at)
{
    while (key_ids->slots[at].key != key && key_ids->slots[at].number) {
        at = (at + 1) & (key_ids->capacity - 1);
    }
    return &key_ids->slots[at];
}

static bool grow(struct key_ids *key_ids)
{
    struct key_ids grown = *key_ids;
    grown.capacity = key_ids->capacity ? key_ids->capacity * 2 : 4 * CHUNK;
    grown.slots = array_create(grown.capacity, sizeof *grown.slots);
    if (!grown.slots) {
        return false;
    }
    for (size_t i = 0; i < key_ids->capacity; i++) {
        struct key_slot slot = key_ids->slots[i];
        if (slot.number) {
            *probe(&grown, slot.key, home_of(&grown, slot.key)) = slot;
        }
    }
    array_free(key_ids->slots);
    *key_ids = grown;
    return true;
}

static void number_chunk(struct key_ids *shared, const uint64_t *keys, uint32_t *ids, size_t count)
{
    struct key_ids key_ids = *shared; /* a copy stays in registers */
    size_t homes[CHUNK];
    for (size_t i = 0; i < count + LOOKAHEAD; i++) {
        if (i < count) {
            homes[i] = home_of(&key_ids, keys[i]);
            __builtin_prefetch(&key_ids.slots[homes[i]]);
            __builtin_prefetch(&key_ids.slots[homes[i] + 2]);
        }
        if (i >= LOOKAHEAD) {
            size_t at = i - LOOKAHEAD;
            struct key_slot *slot = probe(&key_ids, keys[at], homes[at]);
            if (!slot->number) {
                *slot = (struct key_slot){keys[at], ++key_ids.count};
            }
            ids[at] = slot->number - 1;
        }
    }
    shared->count = key_ids.count;
}

bool key_ids_assign(struct key_ids *key_ids, const uint64_t *keys, uint32_t *ids, size_t count)
{
    for (size_t done = 0; done < count; done += CHUNK) {
        if ((size_t)key_ids->count + CHUNK > key_ids->capacity / 2 && !grow(key_ids)) {
            return false;
        }
        number_chunk(key_ids, keys + done, ids + done, count - done < CHUNK ? count - done : CHUNK);
        if (key_ids->count > KEY_IDS_MAX) {
            return false;
        }
    }
    return true;
}

void key_ids_release(struct key_ids *key_ids)
{
    array_free(key_ids->slots);
    *key_ids = (struct key_ids){0};
}
