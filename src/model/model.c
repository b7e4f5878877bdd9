/* Serves requests from sets of queues or heaps, and rehashes as the live table does. */
#include "model/model.h"

#include "cache/hash.h"
#include "model/array.h"
#include "model/entries.h"
#include "model/history.h"
#include "model/keep.h"
#include "model/s3fifo.h"
#include "model/s3fifo_rules.h"

#include <stdlib.h>

enum {
    NO_ENTRY = 0, /* entries are numbered from 1 */
    LOOKAHEAD = 24
};

struct model {
    struct model_config config;
    uint32_t set_count;
    struct set *sets;
    uint32_t *entry_of; /* by id; the entry may since have gone to another key */
    size_t id_capacity;
    struct entry *entries;
    size_t entry_capacity;
    uint32_t entries_made;
    uint32_t first_free;

    uint64_t epoch;
    uint64_t epoch_seed;
    uint64_t epoch_ticks; /* misses, or accesses */
    uint64_t sweep_step;
    uint64_t sweep_stride;

    /* For ranked policies. */
    struct rank *ranks; /* `ways` for each set, or NULL */
    uint64_t *set_times;
    struct history history;

    struct s3fifo *s3fifo; /* or NULL */

    struct keep *keep;  /* or NULL */
    uint32_t *entry_in; /* by set and way, or NO_ENTRY */
    uint32_t *way_of;   /* by entry */

    const struct model *baseline;
    uint64_t bad_evictions;
};

/* From calloc, so that the sets of a large cache cost nothing until a trace reaches them. */
static bool create_sets(struct model *model)
{
    model->sets = calloc(model->set_count, sizeof *model->sets);
    if (model->config.policy.kind == POLICY_S3FIFO) {
        model->s3fifo = s3fifo_create(model->set_count, model->config.ways);
        return model->sets && model->s3fifo;
    }
    if (model->config.policy.kind == POLICY_KEEP) {
        model->keep = keep_create(model->set_count, model->config.ways);
        model->entry_in = calloc(model->config.entries, sizeof *model->entry_in);
        model->way_of = calloc(model->config.entries + 1, sizeof *model->way_of);
        return model->sets && model->keep && model->entry_in && model->way_of;
    }
    if (!policy_is_ranked(model->config.policy)) {
        return model->sets != NULL;
    }
    model->ranks = calloc(model->config.entries, sizeof *model->ranks);
    model->set_times = calloc(model->set_count, sizeof *model->set_times);
    return model->sets && model->ranks && model->set_times;
}

struct model *model_create(const struct model_config *config)
{
    struct model *model = array_create(1, sizeof *model);
    if (!model) {
        return NULL;
    }
    model->config = *config;
    model->set_count = (uint32_t)(config->entries / config->ways);
    model->epoch_seed = hash_epoch_seed(config->seed, 0);
    model->sweep_step = config->entries; /* the first epoch has nothing to sweep */
    if (config->rehash == SACACHE_REHASH_INCREMENTAL) {
        model->sweep_stride = (config->entries - 1) / config->rehash_period + 1;
    }
    model->history.policy = config->policy;
    if (!create_sets(model)) {
        model_destroy(model);
        return NULL;
    }
    return model;
}

void model_destroy(struct model *model)
{
    if (model) {
        s3fifo_destroy(model->s3fifo);
        keep_destroy(model->keep);
        free(model->entry_in);
        free(model->way_of);
        history_release(&model->history);
        free(model->set_times);
        free(model->ranks);
        array_free(model->entries);
        array_free(model->entry_of);
        free(model->sets);
        array_free(model);
    }
}

void model_compare_with(struct model *model, const struct model *baseline)
{
    model->baseline = baseline;
}

bool model_prepare(struct model *model, const struct batch *batch)
{
    size_t held = batch->distinct < model->config.entries ? batch->distinct : model->config.entries;
    if (!ARRAY_RESERVE(model->entries, model->entry_capacity, held + 1)) {
        return false;
    }
    model->entries[NO_ENTRY].id = NO_ID;
    return ARRAY_RESERVE(model->entry_of, model->id_capacity, batch->distinct) &&
           (!model->s3fifo || s3fifo_reserve(model->s3fifo, held + 1, batch->distinct)) &&
           (!model->ranks || history_reserve(&model->history, batch->distinct, batch->count));
}

static inline bool is_odd_epoch(const struct model *model)
{
    return model->epoch % 2;
}

static inline bool is_remapped(const struct model *model, uint32_t entry)
{
    return model->entries[entry].odd_epoch == is_odd_epoch(model);
}

static inline struct heap heap_of(const struct model *model, uint32_t set)
{
    return (struct heap){model->ranks + (size_t)set * model->config.ways, &model->sets[set],
                         model->entries, is_odd_epoch(model)};
}

static inline uint32_t first_to_go(const struct model *model, uint32_t set)
{
    return model->ranks ? heap_of(model, set).ranks[0].entry
                        : queue_oldest(model->entries, &model->sets[set]);
}

static inline void take_out(struct model *model, uint32_t number)
{
    struct entry *entry = &model->entries[number];
    if (model->ranks) {
        struct heap heap = heap_of(model, entry->set);
        heap_remove(&heap, entry->position);
    } else {
        queue_remove(model->entries, &model->sets[entry->set], number);
    }
    if (model->s3fifo) {
        s3fifo_remove(model->s3fifo, number, entry->set);
    } else if (model->keep) {
        keep_remove(model->keep, entry->set, model->way_of[number]);
        model->entry_in[(size_t)entry->set * model->config.ways + model->way_of[number]] = NO_ENTRY;
    }
    entry->id = NO_ID;
    entry->next_free = model->first_free;
    model->first_free = number;
}

static inline void evict(struct model *model, uint32_t entry)
{
    if (model->baseline) {
        model->bad_evictions += model_holds(model->baseline, model->entries[entry].id);
    }
    take_out(model, entry);
}

static void flush_set(struct model *model, uint32_t set)
{
    while (model->sets[set].count > 0) {
        evict(model, first_to_go(model, set));
    }
}

static inline void make_room(struct model *model, uint32_t set)
{
    if (model->config.policy.kind == POLICY_FWF) {
        flush_set(model, set);
        return;
    }
    uint32_t victim = first_to_go(model, set);
    while (model->entries[victim].referenced && is_remapped(model, victim)) {
        model->entries[victim].referenced = false;
        model->sets[set].newest = victim; /* turns the ring: this is the clock's hand */
        victim = first_to_go(model, set);
    }
    evict(model, victim);
}

static inline uint32_t new_entry(struct model *model, uint32_t id, uint32_t set)
{
    uint32_t entry = model->first_free;
    if (entry == NO_ENTRY) {
        entry = ++model->entries_made;
    } else {
        model->first_free = model->entries[entry].next_free;
    }
    model->entries[entry] = (struct entry){
        .id = id, .set = set % SACACHE_ENTRIES_MAX, .odd_epoch = is_odd_epoch(model)};
    model->entry_of[id] = entry;
    return entry;
}

static inline uint32_t admit(struct model *model, uint32_t id, uint32_t set, bool is_full)
{
    if (is_full) {
        make_room(model, set);
    }
    return new_entry(model, id, set);
}

/* Only a key that takes the place of a current entry has to prove itself on probation. */
static uint32_t admit_s3fifo(struct model *model, struct s3fifo_key key, bool was_cached)
{
    bool to_main = true;
    if (model->sets[key.set].count == model->config.ways) {
        uint32_t victim = first_to_go(model, key.set);
        if (is_remapped(model, victim)) {
            to_main = was_cached || s3fifo_readmits(model->s3fifo, key);
            victim = s3fifo_choose_victim(model->s3fifo, key.set, to_main);
        }
        evict(model, victim);
    }
    uint32_t entry = new_entry(model, key.id, key.set);
    s3fifo_admit(model->s3fifo, entry, key, to_main);
    return entry;
}

static uint32_t admit_keep(struct model *model, uint32_t id, uint32_t set, uint64_t fingerprint)
{
    if (model->sets[set].count == model->config.ways &&
        !is_remapped(model, first_to_go(model, set))) {
        evict(model, first_to_go(model, set));
    }
    uint32_t way = keep_choose(model->keep, set, fingerprint);
    uint32_t *entry = &model->entry_in[(size_t)set * model->config.ways + way];
    if (*entry != NO_ENTRY) {
        evict(model, *entry);
    }
    keep_fill(model->keep, set, way);
    *entry = new_entry(model, id, set);
    model->way_of[*entry] = way;
    return *entry;
}

static void rank_entry(struct model *model, const struct batch *batch, size_t index, bool was_here)
{
    uint32_t number = model->entry_of[batch->ids[index]];
    const struct entry *entry = &model->entries[number];
    struct access access = {
        .id = entry->id,
        .next_use = batch->next_uses ? batch->next_uses[index] : 0,
        .time = ++model->set_times[entry->set],
        .epoch = model->epoch,
        .hit = was_here,
    };
    bool by_recency = model->config.policy.kind == POLICY_LFU_RESIDENT;
    struct rank rank = {history_update(&model->history, &access),
                        by_recency ? access.time : ~batch->keys[index], number, entry->odd_epoch};
    struct heap heap = heap_of(model, entry->set);
    if (was_here) {
        heap_replace(&heap, entry->position, rank);
    } else {
        heap_push(&heap, rank);
    }
}

static inline void queue_entry(struct model *model, uint32_t entry, uint32_t set, bool was_here)
{
    if (!was_here) {
        queue_push(model->entries, &model->sets[set], entry);
    } else if (model->config.policy.kind == POLICY_LRU) {
        queue_renew(model->entries, &model->sets[set], entry);
    } else if (model->config.policy.kind == POLICY_CLOCK) {
        model->entries[entry].referenced = true;
    } else if (model->s3fifo) {
        s3fifo_hit(model->s3fifo, entry, set);
    } else if (model->keep) {
        keep_hit(model->keep, set, model->way_of[entry]);
    }
}

/* The k steps of an epoch visit each set once for each way, so no old entry outlives it. */
static void sweep(struct model *model)
{
    uint64_t end = model->sweep_step + model->sweep_stride;
    while (model->sweep_step < end && model->sweep_step < model->config.entries) {
        uint32_t set = (uint32_t)(model->sweep_step++ % model->set_count);
        if (model->sets[set].count > 0 && !is_remapped(model, first_to_go(model, set))) {
            evict(model, first_to_go(model, set));
        }
    }
}

static void begin_epoch(struct model *model)
{
    if (model->config.rehash == SACACHE_REHASH_FULL) {
        /* Not set by set: there may be far more sets than an epoch has filled. */
        for (uint32_t entry = 1; entry <= model->entries_made; entry++) {
            if (model->entries[entry].id != NO_ID) {
                evict(model, entry);
            }
        }
    } else {
        model->sweep_step = 0;
    }
    model->epoch_seed = hash_epoch_seed(model->config.seed, ++model->epoch);
    model->epoch_ticks = 0;
}

static inline void tick(struct model *model)
{
    if (model->sweep_step < model->config.entries) {
        sweep(model);
    }
    if (++model->epoch_ticks == model->config.rehash_period) {
        begin_epoch(model);
    }
}

struct model_outcome model_request(struct model *model, const struct batch *batch, size_t index)
{
    if (index + LOOKAHEAD < batch->count) {
        __builtin_prefetch(&model->entry_of[batch->ids[index + LOOKAHEAD]]);
    }
    uint32_t id = batch->ids[index];
    uint32_t entry = model->entry_of[id];
    uint64_t placement = hash_place(batch->keys[index], model->epoch_seed);
    uint32_t set = hash_set(placement, model->set_count);
    struct model_outcome outcome = {.set = set, .hit = model->entries[entry].id == id};
    bool was_here = outcome.hit && is_remapped(model, entry);
    if (!was_here) {
        if (outcome.hit) {
            take_out(model, entry);
        }
        outcome.displaced = model->sets[set].count == model->config.ways;
        if (model->s3fifo) {
            entry = admit_s3fifo(model, (struct s3fifo_key){id, set, s3fifo_tag(placement)},
                                 outcome.hit);
        } else if (model->keep) {
            entry = admit_keep(model, id, set, batch->keys[index]);
        } else {
            entry = admit(model, id, set, outcome.displaced);
        }
    }
    if (model->ranks) {
        rank_entry(model, batch, index, was_here);
    } else {
        queue_entry(model, entry, set, was_here);
    }
    if (model->config.rehash != SACACHE_REHASH_OFF && (!outcome.hit || model->config.by_accesses)) {
        tick(model);
    }
    return outcome;
}

/*
 * model_request for LRU while no rehash is under way, as far as it can go: up to the first miss in
 * a set that is not full. Hits and misses do the same work, so that no branch has to guess.
 */
static size_t run_steady_lru(struct model *model, const struct batch *batch, size_t index,
                             size_t end, struct model_outcome *outcomes)
{
    const struct model copy = *model; /* no store can alias a copy */
    const struct batch requests = *batch;
    size_t start = index;
    uint64_t misses = 0;
    for (; index < end; index++) {
        if (index + LOOKAHEAD < requests.count) {
            __builtin_prefetch(&copy.entry_of[requests.ids[index + LOOKAHEAD]]);
        }
        uint32_t id = requests.ids[index];
        uint32_t number =
            hash_set(hash_place(requests.keys[index], copy.epoch_seed), copy.set_count);
        struct set *set = &copy.sets[number];
        uint32_t entry = copy.entry_of[id];
        uint32_t miss_mask = -(uint32_t)(copy.entries[entry].id != id);
        if ((copy.config.ways - set->count) & miss_mask) {
            break;
        }
        entry ^= (entry ^ queue_oldest(copy.entries, set)) & miss_mask;
        copy.entry_of[id] = entry;
        copy.entries[entry].id = id;
        queue_renew(copy.entries, set, entry);
        *outcomes++ = (struct model_outcome){number, !miss_mask, miss_mask};
        misses += miss_mask & 1;
    }
    model->epoch_ticks += copy.config.by_accesses ? index - start : misses;
    return index;
}

/* How many requests can come before the one that may begin a rehash. */
static uint64_t steady_requests(const struct model *model)
{
    if (model->config.policy.kind != POLICY_LRU || model->baseline ||
        model->sweep_step < model->config.entries) {
        return 0;
    }
    return model->config.rehash == SACACHE_REHASH_OFF
               ? UINT64_MAX
               : model->config.rehash_period - model->epoch_ticks - 1;
}

void model_run(struct model *model, const struct batch *batch, size_t start, size_t end,
               struct model_outcome *outcomes)
{
    for (size_t index = start; index < end; index++) {
        uint64_t steady = steady_requests(model);
        if (steady > 0) {
            size_t limit = steady < end - index ? index + steady : end;
            index = run_steady_lru(model, batch, index, limit, outcomes + (index - start));
        }
        if (index < end) {
            outcomes[index - start] = model_request(model, batch, index);
        }
    }
}

bool model_holds(const struct model *model, uint32_t id)
{
    return id < model->id_capacity && model->entries[model->entry_of[id]].id == id;
}

uint64_t model_rehashes(const struct model *model)
{
    return model->epoch;
}

uint64_t model_bad_evictions(const struct model *model)
{
    return model->bad_evictions;
}
