/* Runs traces of letters through the model, and makes random ones. */
#include "simulator/letters.h"

#include "cache/hash.h"
#include "model/lru_stack.h"
#include "model/next_use.h"
#include "model/plain_cache.h"

#include <stdlib.h>
#include <string.h>

letter_set letter_set_of(const char *letters)
{
    letter_set set = 0;
    for (; *letters; letters++) {
        set |= letter_bit(*letters);
    }
    return set;
}

const struct batch *letters_batch(const char *letters)
{
    static uint64_t keys[LETTERS_MAX];
    static uint32_t ids[LETTERS_MAX];
    static uint32_t depths[LETTERS_MAX];
    static uint32_t next_uses[LETTERS_MAX];
    static struct batch batch = {0, ALPHABET_MAX, keys, ids, depths, NULL, next_uses};
    batch.count = strlen(letters);
    for (size_t i = 0; i < batch.count; i++) {
        const char *next = strchr(letters + i + 1, letters[i]);
        const char *last = memrchr(letters, letters[i], i);
        letter_set since = 0;
        for (const char *at = last; last && at < letters + i; at++) {
            since |= letter_bit(*at);
        }
        keys[i] = (unsigned char)letters[i];
        ids[i] = (uint32_t)(letters[i] - 'A');
        depths[i] = last ? (uint32_t)__builtin_popcountll(since) : LRU_STACK_COLD;
        next_uses[i] = next ? (uint32_t)(next - letters) : NEXT_USE_NEVER;
    }
    return &batch;
}

struct model_config full_cache(const char *policy, uint64_t entries)
{
    struct model_config config = {
        .entries = entries,
        .ways = (uint32_t)entries,
        .rehash = SACACHE_REHASH_OFF,
    };
    if (!policy_parse(policy, &config.policy)) {
        abort();
    }
    return config;
}

letter_set model_letters(const struct model *model)
{
    letter_set set = 0;
    for (uint32_t id = 0; id < ALPHABET_MAX; id++) {
        set |= (letter_set)model_holds(model, id) << id;
    }
    return set;
}

static letter_set run(struct model_config config, const char *letters, uint64_t *misses)
{
    const struct batch *batch = letters_batch(letters);
    struct model *model = model_create(&config);
    if (!model || !model_prepare(model, batch)) {
        abort();
    }
    for (size_t i = 0; i < batch->count; i++) {
        *misses += !model_request(model, batch, i).hit;
    }
    letter_set cached = model_letters(model);
    model_destroy(model);
    return cached;
}

letter_set letters_cached(struct model_config config, const char *letters)
{
    uint64_t misses = 0;
    return run(config, letters, &misses);
}

uint64_t letters_missed(struct model_config config, const char *letters)
{
    uint64_t misses = 0;
    run(config, letters, &misses);
    return misses;
}

uint32_t random_below(uint32_t limit)
{
    static uint64_t draws;
    return hash_set(hash_mix(++draws), limit);
}

const char *random_letters(size_t length, uint32_t alphabet)
{
    static char letters[LETTERS_MAX + 1];
    uint32_t shift = random_below(alphabet);
    for (size_t i = 0; i < length; i++) {
        shift += random_below(40) == 0;
        letters[i] = (char)('A' + (random_below(1 + random_below(alphabet)) + shift) % alphabet);
    }
    letters[length] = '\0';
    return letters;
}

/* In pieces of random length, since model_run takes short cuts that depend on them. */
bool agrees_with_plain_cache(const struct model_config *config, const struct batch *batch)
{
    struct model_outcome *outcomes = calloc(batch->count, sizeof *outcomes);
    struct model *model = model_create(config);
    struct plain_cache *plain = plain_cache_create(
        &(struct sacache_config){
            .entries = config->entries,
            .ways = config->ways,
            .rehash = config->rehash,
            .rehash_period = config->rehash_period,
            .seed = config->seed,
        },
        config->policy.kind == POLICY_S3FIFO ? SACACHE_POLICY_S3FIFO
        : config->policy.kind == POLICY_KEEP ? SACACHE_POLICY_KEEP
                                             : SACACHE_POLICY_LRU);
    bool agrees = outcomes && model && plain && model_prepare(model, batch);
    for (size_t start = 0, end = 0; agrees && end < batch->count; start = end) {
        end += 1 + random_below((uint32_t)(batch->count - end));
        model_run(model, batch, start, end, outcomes + start);
        for (size_t i = start; i < end; i++) {
            struct plain_outcome expected =
                plain_cache_request(plain, batch->keys[i], batch->keys[i]);
            agrees &= outcomes[i].hit == expected.hit && outcomes[i].set == expected.set &&
                      outcomes[i].displaced == expected.displaced;
        }
        agrees &= model_rehashes(model) == plain_cache_rehashes(plain);
    }
    model_destroy(model);
    plain_cache_destroy(plain);
    free(outcomes);
    return agrees;
}
