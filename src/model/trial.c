/* Runs batches through a model, and classes its misses by their LRU depths. */
#include "model/trial.h"

#include "model/array.h"
#include "model/lru_stack.h"

#include <stdlib.h>

enum {
    CHUNK = 1024 /* requests whose outcomes wait to be counted */
};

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

/* The baseline must see each request first, so the two go in step. */
static void run_with_baseline(struct trial *trial, const struct batch *batch, size_t start,
                              size_t end, struct model_outcome *outcomes)
{
    uint64_t misses = 0;
    for (size_t i = start; i < end; i++) {
        misses += !model_request(trial->baseline, batch, i).hit;
        outcomes[i - start] = model_request(trial->model, batch, i);
    }
    trial->baseline_misses += misses;
}

static void count_all(struct trial *trial, const struct batch *batch, size_t start, size_t end,
                      const struct model_outcome *outcomes)
{
    uint64_t entries = trial->config.entries;
    struct tally total = trial->total;
    for (size_t i = start; i < end; i++) {
        count(&total, outcomes[i - start], batch->depths[i], entries);
    }
    trial->total = total;
    for (size_t i = start; trial->sets && i < end; i++) {
        count(&trial->sets[outcomes[i - start].set], outcomes[i - start], batch->depths[i],
              entries);
    }
    for (size_t i = start; trial->functions && i < end; i++) {
        count(&trial->functions[batch->functions[i]], outcomes[i - start], batch->depths[i],
              entries);
    }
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
    struct model_outcome outcomes[CHUNK];
    for (size_t start = 0; start < batch->count; start += CHUNK) {
        size_t end = start + CHUNK < batch->count ? start + CHUNK : batch->count;
        if (trial->baseline) {
            run_with_baseline(trial, batch, start, end, outcomes);
        } else {
            model_run(trial->model, batch, start, end, outcomes);
        }
        count_all(trial, batch, start, end, outcomes);
    }
    trial->rehashes = model_rehashes(trial->model);
    trial->bad_evictions = model_bad_evictions(trial->model);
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
    array_free(trial->functions);
}
