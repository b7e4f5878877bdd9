/* A fully associative LRU of fingerprints, to tell which misses are conflict misses. */
#ifndef SACACHE_RECORD_SHADOW_H
#define SACACHE_RECORD_SHADOW_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct shadow_node {
    uint64_t fingerprint;
    uint32_t newer;
    uint32_t older;
    uint32_t next_in_bucket; /* 0 ends the chain */
};

struct shadow {
    struct shadow_node *nodes; /* node 0 closes the ring: its `older` is the most recent */
    uint32_t *buckets;
    uint32_t capacity;
    uint32_t count;
};

size_t shadow_size(uint64_t entries);

/* `memory` is shadow_size(entries) bytes of zeros, touched only as they are needed. */
struct shadow shadow_over(void *memory, uint64_t entries);

void shadow_clear(struct shadow *shadow);

/* What a request reads, each found from the one before. */
enum shadow_depth {
    SHADOW_BUCKET,
    SHADOW_NODE,
    SHADOW_NEIGHBOURS,
    SHADOW_DEPTHS
};

void shadow_prefetch(const struct shadow *shadow, uint64_t fingerprint, enum shadow_depth depth);

/* Returns whether the request hits. */
bool shadow_request(struct shadow *shadow, uint64_t fingerprint);

#endif
