/*
 * What the ranked policies remember of each key, cached or not, and the priority that they give it.
 * A rehash makes them forget, since the key's new set has never seen it.
 */
#ifndef SACACHE_MODEL_HISTORY_H
#define SACACHE_MODEL_HISTORY_H

#include "model/policy.h"

#include <stddef.h>

/* Zero it, then set the policy. */
struct history {
    struct policy policy;
    struct key_history *keys; /* by id */
    size_t key_capacity;
    struct visit *visits; /* for LRU-K: each key has a ring of its last K */
    size_t visit_capacity;
    uint32_t visit_count;
};

struct access {
    uint32_t id;
    uint32_t next_use;
    uint64_t time; /* from 1, counting the requests to the key's set alone */
    uint64_t epoch;
    bool hit;
};

/* Makes room for this many more requests to ids below `distinct`. False if out of memory. */
bool history_reserve(struct history *history, uint32_t distinct, size_t requests);

/* Returns the key's priority from now until its next request. */
uint64_t history_update(struct history *history, const struct access *access);

void history_release(struct history *history);

#endif
