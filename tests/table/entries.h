/* Keys and values made from a number, of every size that a slot treats differently. */
#ifndef SACACHE_TESTS_ENTRIES_H
#define SACACHE_TESTS_ENTRIES_H

#include "support/random.h"

#include <stdbool.h>
#include <string.h>

enum {
    ENTRY_SIZE = 512
};

struct entry {
    size_t key_size;
    size_t value_size;
    uint8_t key[ENTRY_SIZE / 2];
    uint8_t value[ENTRY_SIZE / 2];
};

/* Keys differ only in four bytes, which lie anywhere: a comparison that skips some is caught. */
static inline void entry_make(struct entry *entry, uint32_t number)
{
    static const size_t key_sizes[] = {4, 7, 8, 12, 16, 16, 16, 24, 33, 40, 41, 200};
    static const size_t value_sizes[] = {0, 1, 8, 8, 15, 17, 24, 25, 36, 64, 65, 256};
    struct random random = {number};
    entry->key_size = key_sizes[random_below(&random, 12)];
    entry->value_size = value_sizes[random_below(&random, 12)];
    uint32_t marked = (number << 8 | 0x01) | UINT32_C(1) << 31;
    memset(entry->key, 0, entry->key_size);
    memcpy(entry->key + random_below(&random, entry->key_size - 3), &marked, sizeof marked);
    for (size_t i = 0; i < entry->value_size; i += sizeof(uint64_t)) {
        uint64_t word = random_next(&random);
        memcpy(entry->value + i, &word, sizeof word);
    }
}

static inline bool entry_has_value(const struct entry *entry, const void *value, size_t size)
{
    return size == entry->value_size && memcmp(value, entry->value, size) == 0;
}

#endif
