#include "model/trial.h"

#include "model/array.h"
#include "model/lru_stack.h"

#include <stdlib.h>

static inline void count(struct tally *tally, struct model_outcome outcome, uint32_t depth,
                         uint64_t entries)
{
    uint64_t miss = !outcome.hit;
    uint64_t full_miss = depth > entries;
    tally->requests++;
    tally->misses += miss;
    tally->cold += depth == LRU_STACK_COLD;
    tally->conflict += miss & ~full_miss;
    tally->full_lru_misses += full_miss;
    tally->evictions += outcome.displaced;
}

/* The depths already tell all that there is to know of such a cache. */
static bool is_bare_full_lru(const struct trial *trial)
{
    const struct model_config *config = &trial->config;
    return config->policy.kind == POLICY_LRU && config->ways == config->entries &&
           config->rehash == SACACHE_REHASH_OFF && !trial->baseline_entries && !trial->by_set &&
           !trial->by_function;
}

static void add_bare_full_lru(struct trial *trial, const struct batch *batch)
{
    uint64_t entries = trial->config.entries;
    uint64_t misses = trial->total.misses;
    for (size_t i = 0; i < batch->count; i++) {
        misses += batch->depths[i] > entries;
    }
    trial->total = (struct tally){
        .requests = trial->total.requests + batch->count,
        .misses = misses,
        .cold = batch->distinct,
        .full_lru_misses = misses,
        .evictions = misses > entries ? misses - entries : 0,
    };
}

static bool start(struct trial *trial)
{
    trial->model = model_create(&trial->config);
    if (!trial->model) {
        return false;
    }
    if (trial->baseline_entries) {
        trial->baseline = model_create(&(struct model_config){
            .policy = trial->config.policy,
            .entries = trial->baseline_entries,
            .ways = (uint32_t)trial->baseline_entries,
            .rehash = SACACHE_REHASH_OFF,
        });
        model_compare_with(trial->model, trial->baseline);
    }
    if (trial->by_set) {
        trial->sets = calloc(trial_set_count(trial), sizeof *trial->sets);
    }
    return (trial->baseline || !trial->baseline_entries) && (trial->sets || !trial->by_set);
}

static bool reserve_functions(struct trial *trial, const struct batch *batch)
{
    size_t highest = 0;
    for (size_t i = 0; i < batch->count; i++) {
        highest = batch->functions[i] > highest ? batch->functions[i] : highest;
    }
    return ARRAY_RESERVE(trial->functions, trial->function_capacity, highest + 1);
}

static bool prepare(struct trial *trial, const struct batch *batch)
{
    return (trial->model || start(trial)) && model_prepare(trial->model, batch) &&
           (!trial->baseline || model_prepare(trial->baseline, batch)) &&
           (!trial->by_function || reserve_functions(trial, batch));
}

bool trial_add(struct trial *trial, const struct batch *batch)
{
    if (is_bare_full_lru(trial)) {
        add_bare_full_lru(trial, batch);
        return true;
    }
    if (!prepare(trial, batch)) {
        return false;
    }
    /* Neighbouring trials run on other cores, so the shared one is written only once. */
    struct trial own = *trial;
    uint64_t entries = own.config.entries;
    for (size_t i = 0; i < batch->count; i++) {
        if (own.baseline) {
            own.baseline_misses += !model_request(own.baseline, batch, i).hit;
        }
        struct model_outcome outcome = model_request(own.model, batch, i);
        count(&own.total, outcome, batch->depths[i], entries);
        if (own.sets) {
            count(&own.sets[outcome.set], outcome, batch->depths[i], entries);
        }
        if (own.functions) {
            count(&own.functions[batch->functions[i]], outcome, batch->depths[i], entries);
        }
    }
    own.rehashes = model_rehashes(own.model);
    own.bad_evictions = model_bad_evictions(own.model);
    *trial = own;
    return true;
}

struct tally trial_set(const struct trial *trial, size_t set)
{
    return trial->sets ? trial->sets[set] : (struct tally){0};
}

struct tally trial_function(const struct trial *trial, size_t function)
{
    return function < trial->function_capacity ? trial->functions[function] : (struct tally){0};
}

void trial_release(struct trial *trial)
{
    model_destroy(trial->model);
    model_destroy(trial->baseline);
    free(trial->sets);
    free(trial->functions);
}
