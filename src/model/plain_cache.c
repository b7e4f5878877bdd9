/* Each set is an array in order, searched from end to end. */
#include "model/plain_cache.h"

#include "cache/hash.h"
#include "model/keep.h"
#include "model/s3fifo_rules.h"

#include <stdlib.h>
#include <string.h>

struct entry {
    uint64_t key;
    uint64_t epoch; /* whose hash put it here */
    uint16_t tag;
    uint32_t counter;
    bool on_probation;
    uint32_t way; /* under `keep` */
};

struct set {
    struct entry *entries; /* the newest first: by use under LRU, and else by arrival */
    uint32_t count;
    uint16_t *ghosts;
    uint32_t ghost_cursor;
    uint32_t credit;
    uint64_t admissions;
};

struct plain_cache {
    struct sacache_config config;
    enum sacache_policy policy;
    uint32_t set_count;
    uint64_t epoch;
    uint64_t epoch_misses;
    struct set *sets;
    struct entry *entries;
    uint16_t *ghosts;
    struct keep *keep;
};

struct plain_cache *plain_cache_create(const struct sacache_config *config,
                                       enum sacache_policy policy)
{
    struct plain_cache *model = calloc(1, sizeof *model);
    if (!model) {
        return NULL;
    }
    model->config = *config;
    model->policy = policy;
    model->set_count = (uint32_t)(config->entries / config->ways);
    model->sets = calloc(model->set_count, sizeof *model->sets);
    model->entries = calloc(config->entries, sizeof *model->entries);
    model->ghosts = calloc(config->entries, sizeof *model->ghosts);
    model->keep = keep_create(model->set_count, config->ways);
    if (!model->sets || !model->entries || !model->ghosts || !model->keep) {
        plain_cache_destroy(model);
        return NULL;
    }
    for (size_t i = 0; i < model->set_count; i++) {
        model->sets[i].entries = model->entries + i * config->ways;
        model->sets[i].ghosts = model->ghosts + i * config->ways;
    }
    return model;
}

void plain_cache_destroy(struct plain_cache *model)
{
    if (model) {
        free(model->sets);
        free(model->entries);
        free(model->ghosts);
        keep_destroy(model->keep);
        free(model);
    }
}

static uint64_t placement_of(const struct plain_cache *model, uint64_t fingerprint, uint64_t epoch)
{
    return hash_place(fingerprint, hash_epoch_seed(model->config.seed, epoch));
}

static struct set *set_of(const struct plain_cache *model, uint64_t fingerprint, uint64_t epoch)
{
    return &model->sets[hash_set(placement_of(model, fingerprint, epoch), model->set_count)];
}

/* The key's entry and, in `home`, its set: under the current hash, or else the previous one. */
static struct entry *find(const struct plain_cache *model, uint64_t key, uint64_t fingerprint,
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

static void drop(struct plain_cache *model, struct set *set, struct entry *entry)
{
    keep_remove(model->keep, (uint32_t)(set - model->sets), entry->way);
    take_out(set, entry);
}

static void put_first(struct set *set, struct entry entry)
{
    memmove(set->entries + 1, set->entries, set->count * sizeof entry);
    set->entries[0] = entry;
    set->count++;
}

static bool is_ghost(const struct set *set, uint32_t ways, uint16_t tag)
{
    for (uint32_t i = 0; i < ways; i++) {
        if (set->ghosts[i] == tag) {
            return true;
        }
    }
    return false;
}

static uint32_t probation_count(const struct set *set)
{
    uint32_t count = 0;
    for (uint32_t i = 0; i < set->count; i++) {
        count += set->entries[i].on_probation;
    }
    return count;
}

static struct entry *oldest_on_probation(const struct set *set)
{
    struct entry *entry = &set->entries[set->count - 1];
    while (!entry->on_probation) {
        entry--;
    }
    return entry;
}

/* Of equal counters, the oldest. */
static struct entry *least_of_main(const struct set *set)
{
    struct entry *least = set->entries;
    for (struct entry *entry = set->entries; entry < set->entries + set->count; entry++) {
        if (least->on_probation || (!entry->on_probation && entry->counter <= least->counter)) {
            least = entry;
        }
    }
    return least;
}

static bool has_idle_main_entry(const struct set *set, uint32_t ways)
{
    const struct entry *least = least_of_main(set);
    return !least->on_probation && least->counter <= s3fifo_idle_counter(ways);
}

static struct entry *s3fifo_victim(struct set *set, uint32_t ways, bool to_main)
{
    while (probation_count(set) + !to_main > s3fifo_probation_limit(ways, set->credit) ||
           probation_count(set) == ways) {
        struct entry *oldest = oldest_on_probation(set);
        if (oldest->counter == 0) {
            set->ghosts[set->ghost_cursor] = oldest->tag;
            set->ghost_cursor = set->ghost_cursor + 1 < ways ? set->ghost_cursor + 1 : 0;
            set->credit -= set->credit > 0;
            return oldest;
        }
        oldest->on_probation = false;
        set->credit = s3fifo_credit_after_promotion(ways, set->credit);
    }
    return least_of_main(set);
}

static void admit_s3fifo(struct set *set, uint32_t ways, struct entry entry, bool is_remapped)
{
    bool to_main = true;
    if (set->count == ways && set->entries[ways - 1].epoch != entry.epoch) {
        set->count--;
    } else if (set->count == ways) {
        to_main = is_remapped || (is_ghost(set, ways, entry.tag) && has_idle_main_entry(set, ways));
        take_out(set, s3fifo_victim(set, ways, to_main));
    }
    if (++set->admissions % s3fifo_ageing_period(ways) == 0) {
        for (uint32_t i = 0; i < set->count; i++) {
            set->entries[i].counter -= set->entries[i].counter > 0;
        }
    }
    entry.on_probation = !to_main;
    entry.counter = to_main ? S3FIFO_COUNTER_FULL : 0;
    put_first(set, entry);
}

static void admit_keep(struct plain_cache *model, struct set *set, struct entry entry,
                       uint64_t fingerprint)
{
    uint32_t ways = model->config.ways;
    uint32_t number = (uint32_t)(set - model->sets);
    if (set->count == ways && set->entries[ways - 1].epoch != entry.epoch) {
        drop(model, set, &set->entries[ways - 1]);
    }
    entry.way = keep_choose(model->keep, number, fingerprint);
    for (uint32_t i = 0; set->count == ways; i++) {
        if (set->entries[i].way == entry.way) {
            take_out(set, &set->entries[i]);
        }
    }
    keep_fill(model->keep, number, entry.way);
    put_first(set, entry);
}

/* The k steps of an epoch visit each set once for each way, so no old entry outlives it. */
static void sweep(struct plain_cache *model)
{
    uint64_t entries = model->config.entries;
    uint64_t stride = (entries - 1) / model->config.rehash_period + 1;
    uint64_t end = model->epoch_misses * stride;
    for (uint64_t step = end - stride; step < end && step < entries; step++) {
        struct set *set = &model->sets[step % model->set_count];
        if (set->count > 0 && set->entries[set->count - 1].epoch != model->epoch) {
            drop(model, set, &set->entries[set->count - 1]);
        }
    }
}

static void count_miss(struct plain_cache *model)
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
            while (model->sets[i].count > 0) {
                drop(model, &model->sets[i], model->sets[i].entries);
            }
        }
    }
}

struct plain_outcome plain_cache_request(struct plain_cache *model, uint64_t key,
                                         uint64_t fingerprint)
{
    struct set *set = set_of(model, fingerprint, model->epoch);
    struct set *home = NULL;
    struct entry *entry = find(model, key, fingerprint, &home);
    struct plain_outcome outcome = {.hit = entry != NULL, .set = (uint32_t)(set - model->sets)};
    bool is_s3fifo = model->policy == SACACHE_POLICY_S3FIFO;
    if (model->policy != SACACHE_POLICY_LRU && entry && entry->epoch == model->epoch) {
        keep_hit(model->keep, outcome.set, entry->way);
        entry->counter = S3FIFO_COUNTER_FULL;
        return outcome;
    }
    if (entry) {
        drop(model, home, entry);
    }
    outcome.displaced = set->count == model->config.ways;
    struct entry newest = {.key = key,
                           .epoch = model->epoch,
                           .tag = s3fifo_tag(placement_of(model, fingerprint, model->epoch))};
    if (is_s3fifo) {
        admit_s3fifo(set, model->config.ways, newest, outcome.hit);
    } else if (model->policy == SACACHE_POLICY_KEEP) {
        admit_keep(model, set, newest, fingerprint);
    } else {
        set->count -= outcome.displaced;
        put_first(set, newest);
    }
    if (!outcome.hit && model->config.rehash != SACACHE_REHASH_OFF) {
        count_miss(model);
    }
    return outcome;
}

bool plain_cache_holds(const struct plain_cache *model, uint64_t key, uint64_t fingerprint)
{
    struct set *home = NULL;
    return find(model, key, fingerprint, &home) != NULL;
}

uint64_t plain_cache_rehashes(const struct plain_cache *model)
{
    return model->epoch;
}
