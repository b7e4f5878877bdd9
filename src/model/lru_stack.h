/*
 * Fully associative LRU of every size at once. A request's depth is its key's place in the order
 * of recency, from 1, so a cache of k entries hits exactly when the depth is at most k.
 */
#ifndef SACACHE_MODEL_LRU_STACK_H
#define SACACHE_MODEL_LRU_STACK_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define LRU_STACK_COLD UINT32_MAX /* the depth of a key's first request */

enum {
    LRU_STACK_LEVELS_MAX = 7
};

/*
 * Each request takes the next stamp, and retires the one that its key had. The depth is then the
 * number of stamps since that one, less those retired. All zeros is an empty stack.
 */
struct lru_stack {
    uint32_t *stamps; /* by id; 0 before the first request */
    size_t stamp_capacity;
    uint32_t now;      /* the last stamp given */
    uint32_t limit;    /* stamps are below this, and are renumbered before they reach it */
    uint64_t *retired; /* a bit for each stamp */
    /* A 16-ary tree over those words. Each node counts the retired stamps in its later siblings. */
    uint32_t *later[LRU_STACK_LEVELS_MAX];
    unsigned levels;
};

/* Every id is below `distinct`. False if out of memory, after which only release may be called. */
bool lru_stack_measure(struct lru_stack *stack, const uint32_t *ids, uint32_t *depths, size_t count,
                       uint32_t distinct);
void lru_stack_release(struct lru_stack *stack);

#endif
