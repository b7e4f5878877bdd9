/* A hash table with chains, and a ring in order of use. */
#include "record/shadow.h"

#include "cache/hash.h"
#include "cache/racy.h"

#include <string.h>

enum {
    BUCKETS_PER_ENTRY = 2,
    CHAIN_MAX = 4096,
};

size_t shadow_size(uint64_t entries)
{
    return (entries + 1) * sizeof(struct shadow_node) +
           entries * BUCKETS_PER_ENTRY * sizeof(uint32_t);
}

struct shadow shadow_over(void *memory, uint64_t entries)
{
    struct shadow_node *nodes = memory;
    return (struct shadow){nodes, (uint32_t *)(nodes + entries + 1), (uint32_t)entries, 0};
}

void shadow_clear(struct shadow *shadow)
{
    memset(shadow->nodes, 0, shadow_size(shadow->capacity));
    shadow->count = 0;
}

/* In shared memory a link may be anything, and a chain may be a circle. */
static uint32_t follow(const struct shadow *shadow, const uint32_t *link)
{
    uint32_t node = RACY_LOAD(*link);
    return node <= shadow->capacity ? node : 0;
}

static uint32_t *bucket_of(const struct shadow *shadow, uint64_t fingerprint)
{
    return &shadow->buckets[hash_set(hash_mix(fingerprint), shadow->capacity * BUCKETS_PER_ENTRY)];
}

void shadow_prefetch(const struct shadow *shadow, uint64_t fingerprint, enum shadow_depth depth)
{
    const uint32_t *bucket = bucket_of(shadow, fingerprint);
    if (depth == SHADOW_BUCKET) {
        __builtin_prefetch(bucket);
    } else if (depth == SHADOW_NODE) {
        __builtin_prefetch(&shadow->nodes[*bucket]);
    } else {
        __builtin_prefetch(&shadow->nodes[shadow->nodes[*bucket].newer]);
        __builtin_prefetch(&shadow->nodes[shadow->nodes[*bucket].older]);
    }
}

/* The link that leads to the fingerprint's node, or the 0 at the end of its chain. */
static uint32_t *link_to(struct shadow *shadow, uint64_t fingerprint)
{
    uint32_t *link = bucket_of(shadow, fingerprint);
    for (int steps = 0; steps < CHAIN_MAX; steps++) {
        uint32_t node = follow(shadow, link);
        if (!node || shadow->nodes[node].fingerprint == fingerprint) {
            break;
        }
        link = &shadow->nodes[node].next_in_bucket;
    }
    return link;
}

static void leave_ring(struct shadow *shadow, uint32_t node)
{
    uint32_t newer = follow(shadow, &shadow->nodes[node].newer);
    uint32_t older = follow(shadow, &shadow->nodes[node].older);
    shadow->nodes[newer].older = older;
    shadow->nodes[older].newer = newer;
}

static void join_as_newest(struct shadow *shadow, uint32_t node)
{
    struct shadow_node *nodes = shadow->nodes;
    uint32_t newest = follow(shadow, &nodes[0].older);
    nodes[node].newer = 0;
    nodes[node].older = newest;
    nodes[newest].newer = node;
    nodes[0].older = node;
}

static uint32_t free_node(struct shadow *shadow)
{
    if (shadow->count < shadow->capacity) {
        return ++shadow->count;
    }
    uint32_t oldest = follow(shadow, &shadow->nodes[0].newer);
    leave_ring(shadow, oldest);
    *link_to(shadow, shadow->nodes[oldest].fingerprint) = shadow->nodes[oldest].next_in_bucket;
    return oldest;
}

bool shadow_request(struct shadow *shadow, uint64_t fingerprint)
{
    uint32_t node = follow(shadow, link_to(shadow, fingerprint));
    bool hit = node != 0;
    if (hit) {
        leave_ring(shadow, node);
    } else {
        node = free_node(shadow);
        shadow->nodes[node] = (struct shadow_node){.fingerprint = fingerprint};
        *link_to(shadow, fingerprint) = node;
    }
    join_as_newest(shadow, node);
    return hit;
}
