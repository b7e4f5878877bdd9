/* What Bender, Das, Farach-Colton and Tagliavini prove, held against the model. */
#include "model/bounds.h"
#include "model/workload.h"
#include "simulator/letters.h"
#include "support/unit.h"

#include <math.h>
#include <string.h>

static const char *const policies[] = {"lru",   "lru-2", "lfu",   "lfu-resident", "fifo",
                                       "clock", "fwf",   "reuse", "opt"};

#define POLICY_COUNT (sizeof policies / sizeof *policies)

static struct model_config random_cache(void)
{
    struct model_config config =
        full_cache(policies[random_below(POLICY_COUNT)], 1 + random_below(6));
    config.entries *= 1 + random_below(5);
    config.rehash = (enum sacache_rehash)random_below(3);
    config.by_accesses = random_below(4) == 0;
    config.rehash_period = 1 + random_below(100);
    config.seed = random_below(1000);
    return config;
}

/* C(X) <= C(Y) + B for any two caches, with B counted from their contents. */
UNIT_TEST(misses_exceed_another_caches_by_no_more_than_the_bad_evictions)
{
    int needed_them = 0;
    for (int round = 0; round < 400; round++) {
        struct model_config x_config = random_cache();
        struct model_config y_config = random_cache();
        const char *letters = random_letters(500, 4 + random_below(40));
        const struct batch *batch = letters_batch(letters);
        struct model *x = model_create(&x_config);
        struct model *y = model_create(&y_config);
        CU_ASSERT_FATAL(x && y && model_prepare(x, batch) && model_prepare(y, batch));
        model_compare_with(x, y);
        long excess = 0;
        long bad = 0;
        for (size_t i = 0; i < batch->count; i++) {
            letter_set before = model_letters(x) | letter_bit(letters[i]);
            excess -= !model_request(y, batch, i).hit;
            excess += !model_request(x, batch, i).hit;
            bad += __builtin_popcountll(before & ~model_letters(x) & model_letters(y));
        }
        CU_ASSERT_EQUAL(model_bad_evictions(x), bad);
        CU_ASSERT(excess <= bad);
        needed_them += excess > 0;
        model_destroy(x);
        model_destroy(y);
    }
    CU_ASSERT(needed_them > 100);
}

enum verdict {
    NOT_AT_STAKE, /* the small cache evicted nothing that the large one holds */
    STABLE,
    UNSTABLE
};

/* The definition, at the last request. The small cache sees only the letters of `subset`. */
static enum verdict judge(const char *policy, uint64_t large, uint64_t small, const char *letters,
                          letter_set subset)
{
    char seen[64] = "";
    size_t count = 0;
    for (const char *letter = letters; *letter; letter++) {
        if (subset & letter_bit(*letter)) {
            seen[count++] = *letter;
        }
    }
    letter_set after = letters_cached(full_cache(policy, small), seen);
    seen[count - 1] = '\0';
    letter_set evicted = letters_cached(full_cache(policy, small), seen) & ~after;
    letter_set in_large = letters_cached(full_cache(policy, large), letters);
    if (!(evicted & in_large)) {
        return NOT_AT_STAKE;
    }
    return after & ~in_large ? UNSTABLE : STABLE;
}

static void judge_at_random(const char *policy, int verdicts[3])
{
    for (int round = 0; round < 10000; round++) {
        size_t length = 6 + random_below(30);
        const char *letters = random_letters(length, 5 + random_below(5));
        letter_set subset = random_below(512) | letter_bit(letters[length - 1]);
        subset |= random_below(512); /* each letter is in it three times out of four */
        uint64_t small = 1 + random_below(3);
        verdicts[judge(policy, small + 1 + random_below(2), small, letters, subset)]++;
    }
}

UNIT_TEST(lru_and_lru_k_and_lfu_are_stable)
{
    const char *const stable[] = {"lru", "lru-2", "lru-3", "lfu"};
    for (size_t i = 0; i < sizeof stable / sizeof *stable; i++) {
        int verdicts[3] = {0};
        judge_at_random(stable[i], verdicts);
        CU_ASSERT_EQUAL(verdicts[UNSTABLE], 0);
        CU_ASSERT(verdicts[STABLE] > 1000);
    }
}

UNIT_TEST(the_same_search_exposes_fifo_and_clock_and_r)
{
    const char *const unstable[] = {"fifo", "clock", "reuse"};
    for (size_t i = 0; i < sizeof unstable / sizeof *unstable; i++) {
        int verdicts[3] = {0};
        judge_at_random(unstable[i], verdicts);
        CU_ASSERT(verdicts[UNSTABLE] > 0);
    }
}

/* Two slots evict C and keep A, while three evict A and keep C. */
UNIT_TEST(fifo_is_not_stable)
{
    CU_ASSERT_EQUAL(judge("fifo", 3, 2, "ABCAD", letter_set_of("ABCD")), UNSTABLE);
    CU_ASSERT_EQUAL(judge("lru", 3, 2, "ABCAD", letter_set_of("ABCD")), STABLE);
}

/* Three slots have all been referenced, so the hand goes right round to A, the latest. */
UNIT_TEST(clock_is_not_stable)
{
    CU_ASSERT_EQUAL(judge("clock", 3, 2, "ABCBCAD", letter_set_of("ABCD")), UNSTABLE);
    CU_ASSERT_EQUAL(judge("lru", 3, 2, "ABCBCAD", letter_set_of("ABCD")), STABLE);
}

UNIT_TEST(r_is_not_stable_on_the_papers_sequence)
{
    CU_ASSERT_EQUAL(letters_cached(full_cache("reuse", 3), "AYABYYBC"), letter_set_of("AYC"));
    CU_ASSERT_EQUAL(letters_cached(full_cache("reuse", 4), "AYZZZZABYYBC"), letter_set_of("YZBC"));
    CU_ASSERT_EQUAL(judge("reuse", 4, 3, "AYZZZZABYYBC", letter_set_of("ABCY")), UNSTABLE);
}

UNIT_TEST(a_stack_algorithm_holds_all_that_a_smaller_cache_holds)
{
    const char *const stacks[] = {"lru", "lru-2", "lfu", "reuse"};
    for (int round = 0; round < 2000; round++) {
        const char *letters = random_letters(40, 10);
        uint64_t entries = 1 + random_below(6);
        CU_ASSERT_EQUAL(letters_cached(full_cache(stacks[round % 4], entries), letters) &
                            ~letters_cached(full_cache(stacks[round % 4], entries + 1), letters),
                        0);
    }
}

UNIT_TEST(fifo_has_beladys_anomaly)
{
    CU_ASSERT_EQUAL(letters_missed(full_cache("fifo", 3), "ABCDABEABCDE"), 9);
    CU_ASSERT_EQUAL(letters_missed(full_cache("fifo", 4), "ABCDABEABCDE"), 10);
}

/* The paper lists it as conservative. Here it misses 10 times on a stretch of 2 keys. */
UNIT_TEST(lfu_is_not_conservative)
{
    CU_ASSERT_EQUAL(letters_missed(full_cache("lfu", 2), "AAAAAAAABCBCBCBCBC"), 1 + 10);
    CU_ASSERT_EQUAL(letters_missed(full_cache("lru", 2), "AAAAAAAABCBCBCBCBC"), 1 + 2);
}

/* Sleator and Tarjan, on which the bound against OPT rests. */
UNIT_TEST(lru_with_twice_the_entries_misses_at_most_twice_as_often_as_opt)
{
    for (int round = 0; round < 200; round++) {
        const char *letters = random_letters(500, 4 + random_below(50));
        uint64_t entries = 1 + random_below(10);
        CU_ASSERT(letters_missed(full_cache("lru", 2 * entries), letters) <=
                  2 * letters_missed(full_cache("opt", entries), letters));
    }
}

static bool is_near(double actual, double expected)
{
    return fabs(actual - expected) <= 1e-9 * expected;
}

/* The expected values are sums of exact fractions. */
UNIT_TEST(the_binomial_tail_is_exact)
{
    CU_ASSERT(is_near(bounds_binomial_tail(4, 2, 2), 5.0 / 16));
    CU_ASSERT(is_near(bounds_binomial_tail(10, 2, 2), 968.0 / 1024));
    CU_ASSERT(is_near(bounds_binomial_tail(2048, 512, 8), 0.0212471638855));
    CU_ASSERT(is_near(bounds_binomial_tail(2619, 16, 256), 1.64991043412e-12));
    CU_ASSERT_EQUAL(bounds_binomial_tail(8, 4, 8), 0);
    CU_ASSERT_EQUAL(bounds_binomial_tail(9, 1, 8), 1);
}

UNIT_TEST(where_the_papers_bound_holds_it_is_above_the_exact_chance)
{
    int held = 0;
    for (uint64_t entries = 256; entries <= UINT64_C(1) << 30; entries *= 4) {
        for (uint64_t ways = 2; ways < entries && ways <= 4096; ways *= 2) {
            double delta = bounds_least_delta(entries, ways);
            CU_ASSERT_EQUAL(bounds_hold(entries, ways, delta), ways >= bounds_least_ways(entries));
            if (bounds_hold(entries, ways, delta)) {
                uint64_t keys = bounds_smaller_cache(entries, delta);
                CU_ASSERT(is_near(bounds_overflow(ways, delta), (double)ways / (double)entries));
                CU_ASSERT(bounds_any_set(keys, entries / ways, ways) <
                          bounds_overflow(ways, delta));
                held++;
            }
        }
    }
    CU_ASSERT(held > 20);
}

UNIT_TEST(the_most_keys_are_the_last_within_the_chance)
{
    uint64_t keys = bounds_most_keys(1024, 64, 0.01);
    CU_ASSERT(bounds_any_set(keys, 1024, 64) <= 0.01);
    CU_ASSERT(bounds_any_set(keys + 1, 1024, 64) > 0.01);
    CU_ASSERT_EQUAL(bounds_smaller_cache(1000, 0.3), 700);
}

UNIT_TEST(the_adversarys_s_and_t)
{
    double phases = 16 * exp(8 * 0.25 * 0.25 * 4 / 0.75);
    CU_ASSERT(is_near(pow(10, adversary_log_phases(4, 0.25)), phases));
    CU_ASSERT(is_near(pow(10, adversary_log_passes(4, 3, log10(phases))), 3 * 4 * phases * phases));
}
