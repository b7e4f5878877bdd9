/* The seeded hash can stand for a random one, on the keys that programs really make. */
#include "cache/set.h"
#include "support/unit.h"

#include <math.h>

enum {
    SETS = 1000,
    SIDE = 32, /* pairs of sets are counted in SIDE x SIDE cells */
    KEYS = 64000,
};

/* Within five standard deviations on either side: too even is as far from random as too lumpy. */
static bool looks_random(const uint32_t *counts, size_t cells)
{
    double expected = (double)KEYS / (double)cells;
    double chi_square = 0;
    for (size_t i = 0; i < cells; i++) {
        chi_square += (counts[i] - expected) * (counts[i] - expected) / expected;
    }
    return fabs(chi_square - (double)(cells - 1)) < 5 * sqrt(2 * (double)(cells - 1));
}

static struct sacache *table_with_seed(uint64_t seed)
{
    return table_create_private(&(struct sacache_config){SETS, 64, 1, seed, 1, SACACHE_REHASH_OFF},
                                SACACHE_POLICY_LRU);
}

static struct table_event look_up(struct sacache *table, uint64_t number, size_t key_size)
{
    uint64_t key[8] = {0};
    key[key_size / sizeof *key - 1] = number;
    struct table_event event;
    table_get(table, key, key_size, &(struct excerpt){0}, &event);
    return event;
}

UNIT_TEST(sequential_and_strided_keys_spread_like_random_ones)
{
    static const uint64_t strides[] = {1, 2, 3, 64, SETS, 4096, 1 << 20, UINT64_C(1) << 47};
    static const size_t key_sizes[] = {8, 16, 24, 64};
    for (size_t i = 0; i < 32; i++) {
        uint32_t counts[SETS] = {0};
        struct sacache *table = table_with_seed(i);
        for (uint64_t number = 0; number < KEYS; number++) {
            counts[look_up(table, number * strides[i / 4], key_sizes[i % 4]).set]++;
        }
        CU_ASSERT(looks_random(counts, SETS));
        table_destroy(table);
    }
}

UNIT_TEST(successive_epochs_are_independent)
{
    for (uint64_t epoch = 0; epoch < 16; epoch++) {
        uint32_t counts[SIDE * SIDE] = {0};
        for (uint64_t key = 0; key < KEYS; key++) {
            counts[hash_set(hash_place(key, hash_epoch_seed(0, epoch)), SIDE) * SIDE +
                   hash_set(hash_place(key, hash_epoch_seed(0, epoch + 1)), SIDE)]++;
        }
        CU_ASSERT(looks_random(counts, SIDE * SIDE));
    }
}

UNIT_TEST(successive_seeds_are_independent)
{
    for (uint64_t seed = 0; seed < 8; seed++) {
        uint32_t counts[SIDE * SIDE] = {0};
        struct sacache *one = table_with_seed(seed);
        struct sacache *next = table_with_seed(seed + 1);
        for (uint64_t key = 0; key < KEYS; key++) {
            counts[look_up(one, key, 16).set / (SETS / 25) * 25 +
                   look_up(next, key, 16).set / (SETS / 25)]++;
        }
        CU_ASSERT(looks_random(counts, 25 * 25));
        table_destroy(one);
        table_destroy(next);
    }
}

UNIT_TEST(the_check_rejects_a_poor_hash)
{
    uint32_t even[SETS] = {0};
    uint32_t lumpy[SETS] = {0};
    for (uint64_t key = 0; key < KEYS; key++) {
        even[key % SETS]++;
        lumpy[key * 64 % SETS]++;
    }
    CU_ASSERT_FALSE(looks_random(even, SETS));
    CU_ASSERT_FALSE(looks_random(lumpy, SETS));
}
