/* The shadow that tells conflict misses is a full LRU. */
#include "model/plain_cache.h"
#include "record/shadow.h"
#include "support/random.h"
#include "support/unit.h"

#include <stdlib.h>

static void compare(uint32_t entries, bool fingerprints_collide)
{
    void *memory = calloc(1, shadow_size(entries));
    struct shadow shadow = shadow_over(memory, entries);
    struct plain_cache *model = plain_cache_create(
        &(struct sacache_config){.entries = entries, .ways = entries, .rehash = SACACHE_REHASH_OFF},
        SACACHE_POLICY_LRU);
    struct random random = {entries};
    int hits = 0;
    int differences = 0;
    for (int i = 0; i < 100000; i++) {
        /* Long spells of nothing but hits, and spells with many misses. */
        uint64_t key = random_below(&random, i / 10000 % 2 ? entries / 2 + 1 : 2 * entries);
        bool hit = shadow_request(&shadow, fingerprints_collide ? key : hash_mix(key));
        differences += hit != plain_cache_request(model, key, key).hit;
        hits += hit;
    }
    CU_ASSERT_EQUAL(differences, 0);
    CU_ASSERT(hits > 50000 && hits < 90000);
    plain_cache_destroy(model);
    free(memory);
}

UNIT_TEST(it_agrees_with_the_model)
{
    compare(1, false);
    compare(2, false);
    compare(37, false);
    compare(500, false);
}

UNIT_TEST(also_when_every_fingerprint_falls_in_one_bucket)
{
    compare(37, true);
}
