#include "model/plain_lru.h"

#include "cache/hash.h"

#include <stdlib.h>
#include <string.h>

struct entry {
    uint64_t key;
    uint64_t epoch; /* whose hash put it here */
};

struct set {
    struct entry *entries; /* the most recent first */
    uint32_t count;
};

struct plain_lru {
    struct sacache_config config;
    uint32_t set_count;
    uint64_t epoch;
    uint64_t epoch_misses;
    struct set *sets;
    struct entry *entries;
};

struct plain_lru *plain_lru_create(const struct sacache_config *config)
{
    struct plain_lru *model = calloc(1, sizeof *model);
    if (!model) {
        return NULL;
    }
    model->config = *config;
    model->set_count = (uint32_t)(config->entries / config->ways);
    model->sets = calloc(model->set_count, sizeof *model->sets);
    model->entries = calloc(config->entries, sizeof *model->entries);
    if (!model->sets || !model->entries) {
        plain_lru_destroy(model);
        return NULL;
    }
    for (size_t i = 0; i < model->set_count; i++) {
        model->sets[i].entries = model->entries + i * config->ways;
    }
    return model;
}

void plain_lru_destroy(struct plain_lru *model)
{
    if (model) {
        free(model->sets);
        free(model->entries);
        free(model);
    }
}

static struct set *set_of(const struct plain_lru *model, uint64_t fingerprint, uint64_t epoch)
{
    uint64_t placement = hash_place(fingerprint, hash_epoch_seed(model->config.seed, epoch));
    return &model->sets[hash_set(placement, model->set_count)];
}

/* The key's entry and, in `home`, its set: under the current hash, or else the previous one. */
static struct entry *find(const struct plain_lru *model, uint64_t key, uint64_t fingerprint,
                          struct set **home)
{
    for (uint64_t age = 0; age <= 1 && age <= model->epoch; age++) {
        *home = set_of(model, fingerprint, model->epoch - age);
        for (uint32_t i = 0; i < (*home)->count; i++) {
            if ((*home)->entries[i].key == key) {
                return &(*home)->entries[i];
            }
        }
    }
    return NULL;
}

static void take_out(struct set *set, struct entry *entry)
{
    set->count--;
    memmove(entry, entry + 1, (size_t)(set->entries + set->count - entry) * sizeof *entry);
}

static void put_first(struct set *set, struct entry entry)
{
    memmove(set->entries + 1, set->entries, set->count * sizeof entry);
    set->entries[0] = entry;
    set->count++;
}

/* The k steps of an epoch visit each set once for each way, so no old entry outlives it. */
static void sweep(struct plain_lru *model)
{
    uint64_t entries = model->config.entries;
    uint64_t stride = (entries - 1) / model->config.rehash_period + 1;
    uint64_t end = model->epoch_misses * stride;
    for (uint64_t step = end - stride; step < end && step < entries; step++) {
        struct set *set = &model->sets[step % model->set_count];
        if (set->count > 0 && set->entries[set->count - 1].epoch != model->epoch) {
            set->count--;
        }
    }
}

static void count_miss(struct plain_lru *model)
{
    model->epoch_misses++;
    if (model->config.rehash == SACACHE_REHASH_INCREMENTAL) {
        sweep(model);
    }
    if (model->epoch_misses < model->config.rehash_period) {
        return;
    }
    model->epoch++;
    model->epoch_misses = 0;
    if (model->config.rehash == SACACHE_REHASH_FULL) {
        for (uint32_t i = 0; i < model->set_count; i++) {
            model->sets[i].count = 0;
        }
    }
}

struct plain_outcome plain_lru_request(struct plain_lru *model, uint64_t key, uint64_t fingerprint)
{
    struct set *set = set_of(model, fingerprint, model->epoch);
    struct set *home = NULL;
    struct entry *entry = find(model, key, fingerprint, &home);
    struct plain_outcome outcome = {.hit = entry != NULL, .set = (uint32_t)(set - model->sets)};
    if (entry) {
        take_out(home, entry);
    }
    if (set->count == model->config.ways) {
        set->count--;
        outcome.displaced = true;
    }
    put_first(set, (struct entry){key, model->epoch});
    if (!outcome.hit && model->config.rehash != SACACHE_REHASH_OFF) {
        count_miss(model);
    }
    return outcome;
}

bool plain_lru_holds(const struct plain_lru *model, uint64_t key, uint64_t fingerprint)
{
    struct set *home = NULL;
    return find(model, key, fingerprint, &home) != NULL;
}

uint64_t plain_lru_rehashes(const struct plain_lru *model)
{
    return model->epoch;
}
