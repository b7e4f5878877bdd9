/* Watches every request to the main table while a log or a trace is wanted. */
#ifndef SACACHE_RECORDING_OBSERVER_H
#define SACACHE_RECORDING_OBSERVER_H

#include "record/log_format.h"
#include "runtime/memo.h"

struct set_counts {
    uint64_t requests;
    uint64_t misses;
    uint64_t conflict;
    uint64_t evictions;
};

struct worst_set {
    uint32_t set;
    struct set_counts counts;
};

struct observations {
    uint64_t full_lru_misses;
    uint64_t rehashes;
    struct worst_set *worst;    /* of each range, or NULL if a range is one set */
    struct set_counts ranges[]; /* see record/log_format.h */
};

extern struct lock observer_lock;
extern atomic_bool observer_saw_requests; /* a process can make some with no call that counts */

/* A copy in which the sums agree, valid until the next call. */
const struct observations *observer_snapshot(void);

/* In the child of a fork, whose counts are its own. */
void observer_restart(void);

#endif
