/* The simulator's policies, against their definitions written out the slow way. */
#include "cache/hash.h"
#include "simulator/letters.h"
#include "support/unit.h"

#include <string.h>

/* One set, which knows all that it has ever been asked. */
struct slow_set {
    char asked[LETTERS_MAX + 1];
    char held[ALPHABET_MAX + 1]; /* in order of arrival */
    size_t time;
    letter_set referenced;
    size_t arrival[ALPHABET_MAX];
};

/* When the letter was asked for the `nth` last time, from 1; or 0 if it never was. */
static long nth_last(const struct slow_set *set, char letter, uint32_t nth)
{
    for (size_t time = set->time; time > 0; time--) {
        if (set->asked[time - 1] == letter && --nth == 0) {
            return (long)time;
        }
    }
    return 0;
}

static long count_since(const struct slow_set *set, char letter, size_t start)
{
    long count = 0;
    for (size_t time = start; time < set->time; time++) {
        count += set->asked[time] == letter;
    }
    return count;
}

static long worth(const struct slow_set *set, struct policy policy, char letter, const char *future)
{
    long last = nth_last(set, letter, 1);
    long before_last = nth_last(set, letter, 2);
    switch (policy.kind) {
    case POLICY_LRU_K:
        return nth_last(set, letter, policy.depth);
    case POLICY_LFU:
        return count_since(set, letter, 0);
    case POLICY_LFU_RESIDENT:
        return count_since(set, letter, set->arrival[letter - 'A']) * LETTERS_MAX + last;
    case POLICY_REUSE:
        return before_last ? before_last - last : -LETTERS_MAX;
    case POLICY_OPT:
        return future - strchrnul(future, letter);
    case POLICY_LRU:
        return last;
    default:
        return strchr(set->held, letter) - set->held;
    }
}

static void drop(struct slow_set *set, char letter)
{
    char *place = strchr(set->held, letter);
    memmove(place, place + 1, strlen(place));
    set->referenced &= ~letter_bit(letter);
}

static void append(struct slow_set *set, char letter)
{
    memcpy(strchr(set->held, '\0'), (char[]){letter, '\0'}, 2);
}

static void make_room(struct slow_set *set, struct policy policy, const char *future)
{
    while (policy.kind == POLICY_CLOCK && set->referenced & letter_bit(set->held[0])) {
        char spared = set->held[0];
        drop(set, spared);
        append(set, spared);
    }
    char victim = set->held[0];
    for (const char *letter = set->held; *letter; letter++) {
        long lead = worth(set, policy, *letter, future) - worth(set, policy, victim, future);
        if (lead < 0 || (lead == 0 && *letter > victim)) {
            victim = *letter;
        }
    }
    drop(set, victim);
    if (policy.kind == POLICY_FWF) {
        set->held[0] = '\0';
    }
}

static bool slow_request(struct slow_set *set, const struct model_config *config, const char *rest)
{
    bool hit = strchr(set->held, *rest) != NULL;
    if (hit) {
        set->referenced |= letter_bit(*rest);
    } else {
        if (strlen(set->held) == config->ways) {
            make_room(set, config->policy, rest);
        }
        append(set, *rest);
        set->arrival[*rest - 'A'] = set->time;
    }
    set->asked[set->time++] = *rest;
    return hit;
}

enum {
    SETS_MAX = 4
};

/* A full flush is a new start: new sets, which have been asked nothing. */
static bool agrees_with_definition(const struct model_config *config, const char *letters)
{
    static struct slow_set sets[SETS_MAX];
    memset(sets, 0, sizeof sets);
    uint32_t set_count = (uint32_t)(config->entries / config->ways);
    const struct batch *batch = letters_batch(letters);
    struct model *model = model_create(config);
    bool agrees = model && model_prepare(model, batch);
    uint64_t misses = 0;
    for (size_t i = 0; agrees && letters[i]; i++) {
        bool flushes = config->rehash == SACACHE_REHASH_FULL;
        uint64_t seed = hash_epoch_seed(config->seed, flushes ? misses / config->rehash_period : 0);
        uint32_t set = hash_set(hash_place(batch->keys[i], seed), set_count);
        bool hit = slow_request(&sets[set], config, letters + i);
        if (!hit && ++misses % config->rehash_period == 0 && flushes) {
            memset(sets, 0, sizeof sets);
        }
        letter_set held = 0;
        for (size_t each = 0; each < set_count; each++) {
            held |= letter_set_of(sets[each].held);
        }
        struct model_outcome outcome = model_request(model, batch, i);
        agrees = outcome.hit == hit && outcome.set == set && model_letters(model) == held;
    }
    model_destroy(model);
    return agrees;
}

static const char *const policies[] = {"lru",  "lru-1", "lru-2", "lru-3", "lru-50", "lfu",
                                       "fifo", "clock", "fwf",   "reuse", "opt",    "lfu-resident"};

#define POLICY_COUNT (sizeof policies / sizeof *policies)

static struct model_config random_cache(const char *policy, enum sacache_rehash rehash)
{
    struct model_config config = full_cache(policy, 1 + random_below(9));
    config.entries *= 1 + random_below(SETS_MAX);
    config.rehash = rehash;
    config.rehash_period = 1 + random_below(90);
    config.seed = random_below(1000);
    return config;
}

UNIT_TEST(every_policy_follows_its_definition)
{
    for (size_t round = 0; round < 40 * POLICY_COUNT; round++) {
        struct model_config config =
            random_cache(policies[round % POLICY_COUNT],
                         random_below(2) ? SACACHE_REHASH_OFF : SACACHE_REHASH_FULL);
        CU_ASSERT(agrees_with_definition(&config, random_letters(400, 2 + random_below(50))));
    }
}

UNIT_TEST(lru_agrees_with_the_oracle_of_the_live_table)
{
    for (uint32_t round = 0; round < 300; round++) {
        struct model_config config =
            random_cache(round % 2 ? "lru" : "lru-1", (enum sacache_rehash)(round % 3));
        CU_ASSERT(agrees_with_plain_cache(
            &config, letters_batch(random_letters(2000, 2 + random_below(56)))));
    }
}

UNIT_TEST(no_entry_outlives_the_epoch_after_its_own)
{
    for (size_t round = 0; round < 20 * POLICY_COUNT; round++) {
        struct model_config config =
            random_cache(policies[round % POLICY_COUNT], SACACHE_REHASH_INCREMENTAL);
        config.by_accesses = random_below(2);
        const char *letters = random_letters(1000, ALPHABET_MAX);
        const struct batch *batch = letters_batch(letters);
        struct model *model = model_create(&config);
        CU_ASSERT_FATAL(model && model_prepare(model, batch));
        letter_set asked = 0;
        for (size_t i = 0; letters[i]; i++) {
            uint64_t rehashes = model_rehashes(model);
            asked |= letter_bit(letters[i]);
            model_request(model, batch, i);
            if (model_rehashes(model) > rehashes) {
                CU_ASSERT_EQUAL(model_letters(model) & ~asked, 0);
                asked = 0;
            }
        }
        CU_ASSERT(model_rehashes(model) > 0);
        model_destroy(model);
    }
}

UNIT_TEST(rehashing_by_accesses_counts_hits_too)
{
    const struct batch *batch = letters_batch("AAAAAAAAAAAAAAAAAAAA");
    for (int by_accesses = 0; by_accesses <= 1; by_accesses++) {
        struct trial trial = {.config = full_cache("lru", 4)};
        trial.config.rehash = SACACHE_REHASH_FULL;
        trial.config.rehash_period = 5;
        trial.config.by_accesses = by_accesses;
        CU_ASSERT(trial_add(&trial, batch));
        CU_ASSERT_EQUAL(trial.rehashes, by_accesses ? 4 : 0);
        CU_ASSERT_EQUAL(trial.total.misses, by_accesses ? 4 : 1);
        trial_release(&trial);
    }
}

/* Tries every choice of victim. */
static uint64_t fewest_misses(const char *letters, letter_set held, int entries)
{
    if (!*letters) {
        return 0;
    }
    letter_set wanted = letter_bit(*letters);
    if (held & wanted || __builtin_popcountll(held) < entries) {
        return !(held & wanted) + fewest_misses(letters + 1, held | wanted, entries);
    }
    uint64_t fewest = UINT64_MAX;
    for (letter_set rest = held; rest; rest &= rest - 1) {
        uint64_t misses = 1 + fewest_misses(letters + 1, (held ^ (rest & -rest)) | wanted, entries);
        fewest = misses < fewest ? misses : fewest;
    }
    return fewest;
}

UNIT_TEST(opt_is_optimal)
{
    for (int round = 0; round < 200; round++) {
        const char *letters = random_letters(14, 7);
        CU_ASSERT_EQUAL(letters_missed(full_cache("opt", 3), letters),
                        fewest_misses(letters, 0, 3));
    }
}

UNIT_TEST(lfu_remembers_what_it_evicted_and_lfu_resident_does_not)
{
    /* B comes back with its old count of 2, passes A's, and so stays. */
    CU_ASSERT_EQUAL(letters_cached(full_cache("lfu", 2), "BBAACBD"), letter_set_of("BD"));
    CU_ASSERT_EQUAL(letters_cached(full_cache("lfu-resident", 2), "BBAACBD"), letter_set_of("AD"));
}

UNIT_TEST(names_of_policies)
{
    struct policy policy;
    for (size_t i = 0; i < POLICY_COUNT; i++) {
        CU_ASSERT(policy_parse(policies[i], &policy));
        CU_ASSERT_STRING_EQUAL(policy_name(policy).text, policies[i]);
    }
    CU_ASSERT(policy_parse("LRU-4294967295", &policy) && policy.depth == UINT32_MAX);
    const char *const bad[] = {"", "lru-", "lru-0", "lru--1", "lru-2x", "lru-4294967296", "arc"};
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++) {
        CU_ASSERT_FALSE(policy_parse(bad[i], &policy));
    }
}
