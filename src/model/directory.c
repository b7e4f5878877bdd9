#include "model/directory.h"

#include "cache/hash.h"
#include "model/array.h"

enum {
    CHUNK = 512, /* keys whose slots are worked out together, so that they can be prefetched */
    LOOKAHEAD = 32
};

struct __attribute__((packed, aligned(4))) directory_slot {
    uint64_t key;
    uint32_t number; /* the id + 1, or 0 in a free slot */
};

/* By the high bits, so that growing reads and writes both tables in order. */
static size_t home_of(const struct directory *directory, uint64_t key)
{
    return hash_mix(key) >> (64 - __builtin_ctzll(directory->capacity));
}

static struct directory_slot *probe(const struct directory *directory, uint64_t key, size_t at)
{
    while (directory->slots[at].key != key && directory->slots[at].number) {
        at = (at + 1) & (directory->capacity - 1);
    }
    return &directory->slots[at];
}

static bool grow(struct directory *directory)
{
    struct directory grown = *directory;
    grown.capacity = directory->capacity ? directory->capacity * 2 : 4 * CHUNK;
    grown.slots = array_create(grown.capacity, sizeof *grown.slots);
    if (!grown.slots) {
        return false;
    }
    for (size_t i = 0; i < directory->capacity; i++) {
        struct directory_slot slot = directory->slots[i];
        if (slot.number) {
            *probe(&grown, slot.key, home_of(&grown, slot.key)) = slot;
        }
    }
    array_free(directory->slots);
    *directory = grown;
    return true;
}

static void number_chunk(struct directory *shared, const uint64_t *keys, uint32_t *ids,
                         size_t count)
{
    struct directory directory = *shared; /* a copy stays in registers */
    size_t homes[CHUNK];
    for (size_t i = 0; i < count + LOOKAHEAD; i++) {
        if (i < count) {
            homes[i] = home_of(&directory, keys[i]);
            __builtin_prefetch(&directory.slots[homes[i]]);
            __builtin_prefetch(&directory.slots[homes[i] + 2]);
        }
        if (i >= LOOKAHEAD) {
            size_t at = i - LOOKAHEAD;
            struct directory_slot *slot = probe(&directory, keys[at], homes[at]);
            if (!slot->number) {
                *slot = (struct directory_slot){keys[at], ++directory.count};
            }
            ids[at] = slot->number - 1;
        }
    }
    shared->count = directory.count;
}

bool directory_number(struct directory *directory, const uint64_t *keys, uint32_t *ids,
                      size_t count)
{
    for (size_t done = 0; done < count; done += CHUNK) {
        if ((size_t)directory->count + CHUNK > directory->capacity / 2 && !grow(directory)) {
            return false;
        }
        number_chunk(directory, keys + done, ids + done,
                     count - done < CHUNK ? count - done : CHUNK);
        if (directory->count > DIRECTORY_KEYS_MAX) {
            return false;
        }
    }
    return true;
}

void directory_release(struct directory *directory)
{
    array_free(directory->slots);
    *directory = (struct directory){0};
}
