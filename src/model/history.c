/* The priority of a key under LRU-K, LFU, reuse distance and OPT. */
#include "model/history.h"

#include "model/array.h"

struct key_history {
    uint64_t epoch;
    uint64_t count; /* of its requests in that epoch */
    union {
        uint64_t last_time; /* R */
        struct {            /* LRU-K */
            uint32_t newest;
            uint32_t length;
        } ring;
    };
};

struct __attribute__((packed, aligned(4))) visit {
    uint64_t time;
    uint32_t next; /* the one after it; from the newest, the oldest */
};

bool history_reserve(struct history *history, uint32_t distinct, size_t requests)
{
    if (history->policy.kind == POLICY_OPT) {
        return true;
    }
    size_t visits = history->policy.kind == POLICY_LRU_K ? history->visit_count + requests : 0;
    return visits <= UINT32_MAX && ARRAY_RESERVE(history->keys, history->key_capacity, distinct) &&
           ARRAY_RESERVE(history->visits, history->visit_capacity, visits);
}

/* A ring grows a visit at a time, so a large K costs only as much as keys are requested. */
static uint64_t kth_latest_time(struct history *history, struct key_history *key, uint64_t time)
{
    struct visit *visits = history->visits;
    if (key->ring.length < history->policy.depth) {
        uint32_t added = history->visit_count++;
        if (key->ring.length++ == 0) {
            key->ring.newest = added;
        } else {
            visits[added].next = visits[key->ring.newest].next;
        }
        visits[key->ring.newest].next = added;
    }
    key->ring.newest = visits[key->ring.newest].next;
    visits[key->ring.newest].time = time;
    return key->count < history->policy.depth ? 0 : visits[visits[key->ring.newest].next].time;
}

static uint64_t closeness_of_reuse(struct key_history *key, uint64_t time)
{
    uint64_t gap = time - key->last_time;
    key->last_time = time;
    return key->count < 2 ? 0 : UINT64_MAX - gap;
}

uint64_t history_update(struct history *history, const struct access *access)
{
    enum policy_kind kind = history->policy.kind;
    if (kind == POLICY_OPT) {
        return UINT32_MAX - access->next_use;
    }
    struct key_history *key = &history->keys[access->id];
    if (key->epoch != access->epoch || (kind == POLICY_LFU_RESIDENT && !access->hit)) {
        key->epoch = access->epoch;
        key->count = 0;
    }
    key->count++;
    if (kind == POLICY_LRU_K) {
        return kth_latest_time(history, key, access->time);
    }
    return kind == POLICY_REUSE ? closeness_of_reuse(key, access->time) : key->count;
}

void history_release(struct history *history)
{
    array_free(history->keys);
    array_free(history->visits);
}
