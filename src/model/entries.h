/*
 * The entries of a model cache, and their order of eviction within each set: a queue or a heap.
 * Either way, entries placed by the previous hash go first.
 */
#ifndef SACACHE_MODEL_ENTRIES_H
#define SACACHE_MODEL_ENTRIES_H

#include <stdbool.h>
#include <stdint.h>

#define NO_ID UINT32_MAX

struct entry {
    uint32_t id; /* NO_ID while the entry is free */
    uint32_t set : 30;
    uint32_t odd_epoch : 1; /* no entry outlives the epoch after its own, so one bit will do */
    uint32_t referenced : 1;
    union {
        struct { /* in a queue, which is a ring */
            uint32_t newer;
            uint32_t older;
        };
        uint32_t position; /* in a heap */
        uint32_t next_free;
    };
};

struct set {
    uint32_t count;
    uint32_t newest; /* of a queue that is not empty */
};

/* Of two entries of one epoch, that of less priority goes first, and then that of the lower tie. */
struct rank {
    uint64_t priority;
    uint64_t tie;
    uint32_t entry;
    bool odd_epoch;
};

/* One set's ranks, with the next victim first. */
struct heap {
    struct rank *ranks;
    struct set *set;
    struct entry *entries;
    bool odd_epoch; /* the current one */
};

void heap_push(const struct heap *heap, struct rank rank);
void heap_replace(const struct heap *heap, uint32_t position, struct rank rank);
void heap_remove(const struct heap *heap, uint32_t position);

static inline uint32_t queue_oldest(const struct entry *entries, const struct set *set)
{
    return entries[set->newest].newer;
}

static inline void queue_push(struct entry *entries, struct set *set, uint32_t entry)
{
    uint32_t newest = set->count ? set->newest : entry;
    uint32_t oldest = set->count ? queue_oldest(entries, set) : entry;
    entries[entry].older = newest;
    entries[entry].newer = oldest;
    entries[newest].newer = entry;
    entries[oldest].older = entry;
    set->newest = entry;
    set->count++;
}

static inline void queue_remove(struct entry *entries, struct set *set, uint32_t entry)
{
    uint32_t older = entries[entry].older;
    uint32_t newer = entries[entry].newer;
    entries[older].newer = newer;
    entries[newer].older = older;
    set->newest = set->newest == entry ? older : set->newest;
    set->count--;
}

/* Makes an entry of the queue its newest. */
static inline void queue_renew(struct entry *entries, struct set *set, uint32_t entry)
{
    uint32_t older = entries[entry].older;
    uint32_t newer = entries[entry].newer;
    uint32_t newest = set->newest;
    uint32_t oldest = entries[newest].newer;
    newest = newest == entry ? older : newest;
    oldest = oldest == entry ? newer : oldest;
    entries[older].newer = newer;
    entries[newer].older = older;
    entries[entry].older = newest;
    entries[entry].newer = oldest;
    entries[newest].newer = entry;
    entries[oldest].older = entry;
    set->newest = entry;
}

#endif
