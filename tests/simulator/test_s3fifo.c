/* S3-FIFO: its rules on short traces, and the simulator against the oracle of the live table. */
#include "simulator/letters.h"
#include "support/unit.h"

/* With 4 ways probation is one way. */
static letter_set cached(const char *letters)
{
    return letters_cached(full_cache("s3fifo", 4), letters);
}

UNIT_TEST(a_scan_passes_through_probation)
{
    CU_ASSERT_EQUAL(cached("ABCDEFGHIJ"), letter_set_of("BCDJ"));
}

UNIT_TEST(a_hit_on_probation_earns_a_place_in_main)
{
    CU_ASSERT_EQUAL(cached("ABCDEEFG"), letter_set_of("CDEG"));
}

UNIT_TEST(main_loses_the_entry_of_least_counter)
{
    CU_ASSERT_EQUAL(cached("ABCDAE"), letter_set_of("ACDE"));
    CU_ASSERT_EQUAL(cached("ABCDCBAE"), letter_set_of("BCDE")); /* all full: the oldest */
}

UNIT_TEST(a_ghost_goes_to_main_until_as_many_as_the_ways_have_followed_it)
{
    CU_ASSERT_EQUAL(cached("ABCDEFGHIEZ"), letter_set_of("CDEZ"));
    CU_ASSERT_EQUAL(cached("ABCDEFGHIJEZ"), letter_set_of("BCDZ"));
}

UNIT_TEST(a_ghost_displaces_no_entry_that_is_in_use)
{
    CU_ASSERT_EQUAL(cached("ABCDEFGHIBCDEZ"), letter_set_of("BCDZ"));
}

/* LRU misses every request. */
UNIT_TEST(most_of_a_loop_a_little_too_large_stays)
{
    char letters[LETTERS_MAX + 1] = "";
    for (size_t i = 0; i < LETTERS_MAX; i++) {
        letters[i] = (char)('A' + i % 55);
    }
    CU_ASSERT(letters_missed(full_cache("s3fifo", 40), letters) < LETTERS_MAX / 3);
}

enum {
    REQUESTS = 30000
};

static uint64_t keys[REQUESTS];
static uint32_t ids[REQUESTS];

/* Stretches of a loop, of a hot few and of anything, so that probation grows and shrinks. */
static struct batch random_batch(uint32_t distinct)
{
    uint32_t kind = 0;
    uint32_t span = 1;
    uint32_t cursor = 0;
    for (uint32_t i = 0; i < REQUESTS; i++) {
        if (random_below(distinct) == 0) {
            kind = random_below(4);
            span = 1 + random_below(distinct);
        }
        cursor = cursor + 1 < span ? cursor + 1 : 0;
        uint32_t recent = i > span ? ids[i - 1 - random_below(1 + span / 8)] : 0;
        const uint32_t choices[] = {cursor, random_below(span), random_below(distinct),
                                    random_below(2) ? recent : random_below(distinct)};
        keys[i] = ids[i] = choices[kind];
    }
    return (struct batch){.count = REQUESTS, .distinct = distinct, .keys = keys, .ids = ids};
}

UNIT_TEST(the_simulator_agrees_with_the_oracle_of_the_live_table)
{
    static const uint32_t widths[] = {1, 2, 3, 5, 8, 16, 17, 33, 64, 100, SACACHE_WAYS_MAX};
    for (size_t i = 0; i < sizeof widths / sizeof *widths; i++) {
        for (uint32_t round = 0; round < (widths[i] <= 100 ? 12 : 3); round++) {
            struct model_config config = full_cache("s3fifo", widths[i]);
            config.entries *= 1 + random_below(widths[i] <= 100 ? 5 : 2);
            uint32_t entries = (uint32_t)config.entries;
            config.rehash = (enum sacache_rehash)(round % 3);
            config.rehash_period = 1 + random_below(entries * (round < 6 ? 8 : 1));
            config.seed = random_below(1000);
            struct batch batch = random_batch(entries * (2 + random_below(4)));
            CU_ASSERT(agrees_with_plain_cache(&config, &batch));
            config.policy.kind = POLICY_KEEP;
            CU_ASSERT(agrees_with_plain_cache(&config, &batch));
        }
    }
}

/* With tags, thousands of the scan's keys would pass for ghosts, and push the first keys out. */
UNIT_TEST(a_set_wider_than_the_live_tables_has_exact_ghosts)
{
    enum {
        WAYS = 8192,
        GHOST = REQUESTS - 2000
    };
    for (uint32_t i = 0; i < REQUESTS; i++) {
        keys[i] = ids[i] = i == GHOST + 1000 ? GHOST : i;
    }
    struct batch batch = {.count = REQUESTS, .distinct = REQUESTS, .keys = keys, .ids = ids};
    struct model_config config = full_cache("s3fifo", WAYS);
    struct model *model = model_create(&config);
    CU_ASSERT_FATAL(model && model_prepare(model, &batch));
    uint32_t kept = 0;
    for (size_t i = 0; i < REQUESTS; i++) {
        CU_ASSERT_FALSE(model_request(model, &batch, i).hit);
    }
    for (uint32_t id = 0; id < WAYS; id++) {
        kept += model_holds(model, id);
    }
    CU_ASSERT(model_holds(model, GHOST));
    CU_ASSERT_EQUAL(kept, WAYS - WAYS / 16 - 1);
    model_destroy(model);
}
