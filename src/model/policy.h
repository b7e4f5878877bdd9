/* The paging algorithms. */
#ifndef SACACHE_MODEL_POLICY_H
#define SACACHE_MODEL_POLICY_H

#include "cache/sacache.h"

#include <stdbool.h>
#include <stdint.h>

enum policy_kind {
    /* These keep each set as a queue. */
    POLICY_LRU,
    POLICY_FIFO,
    POLICY_CLOCK,  /* one reference bit, clear on insertion */
    POLICY_FWF,    /* flush when full */
    POLICY_S3FIFO, /* the queue is the order of arrival; s3fifo.h chooses the victim */
    POLICY_KEEP,   /* the same, with keep.h; for at most SACACHE_WAYS_MAX ways */
    /* These evict the entry of least priority, and of those the largest key, as in the paper. */
    POLICY_LRU_K,
    POLICY_LFU,
    POLICY_REUSE,        /* the paper's R */
    POLICY_LFU_RESIDENT, /* forgets a count at eviction, and breaks ties by recency */
    POLICY_OPT,          /* always admits the key that missed */
};

struct policy {
    enum policy_kind kind;
    uint32_t depth; /* the K of LRU-K */
};

/* Returned by value, so `policy_name(policy).text` lasts to the end of its statement. */
struct policy_name {
    char text[16];
};

struct policy_name policy_name(struct policy policy);

/* Letter case does not matter. False, leaving the policy alone, for an unknown name. */
bool policy_parse(const char *name, struct policy *policy);

static inline struct policy policy_of_table(enum sacache_policy policy)
{
    static const enum policy_kind kinds[] = {
        [SACACHE_POLICY_LRU] = POLICY_LRU,
        [SACACHE_POLICY_S3FIFO] = POLICY_S3FIFO,
        [SACACHE_POLICY_KEEP] = POLICY_KEEP,
    };
    return (struct policy){.kind = kinds[policy]};
}

static inline bool policy_is_ranked(struct policy policy)
{
    return policy.kind >= POLICY_LRU_K;
}

#endif
