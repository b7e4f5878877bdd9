/*
 * Set-associative caches with rehashing, written for reading rather than for speed. It is
 * the oracle for the live table and for the simulator, which must agree with it request by request.
 */
#ifndef SACACHE_MODEL_PLAIN_CACHE_H
#define SACACHE_MODEL_PLAIN_CACHE_H

#include "cache/sacache.h"

#include <stdbool.h>

struct plain_cache;

struct plain_outcome {
    bool hit;
    bool displaced; /* an entry of `set` made room; sweeps and flushes do not count */
    uint32_t set;   /* under the hash in force when the request arrived */
};

/*
 * Nothing takes a default: `entries` is a multiple of `ways`, and `rehash_period` is at least 1
 * unless rehashing is off. `ways` may be as large as `entries`. Returns NULL if out of memory.
 */
struct plain_cache *plain_cache_create(const struct sacache_config *config,
                                       enum sacache_policy policy);
void plain_cache_destroy(struct plain_cache *model);

/* `key` tells entries apart, and `fingerprint` alone decides where they go. */
struct plain_outcome plain_cache_request(struct plain_cache *model, uint64_t key,
                                         uint64_t fingerprint);

bool plain_cache_holds(const struct plain_cache *model, uint64_t key, uint64_t fingerprint);
uint64_t plain_cache_rehashes(const struct plain_cache *model);

#endif
