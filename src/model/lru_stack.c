#include "model/lru_stack.h"

#include "model/array.h"

#include <stdlib.h>

enum {
    FANOUT = 16,
    FANOUT_BITS = 4,
    LOOKAHEAD = 32
};

typedef uint32_t quad __attribute__((vector_size(16), may_alias));
typedef uint32_t unaligned_quad __attribute__((vector_size(16), may_alias, aligned(4)));

/* Without a -m flag the builtin is a call into libgcc on x86-64. */
static inline uint32_t count_bits(uint64_t bits)
{
    bits -= (bits >> 1) & UINT64_C(0x5555555555555555);
    bits = (bits & UINT64_C(0x3333333333333333)) + ((bits >> 2) & UINT64_C(0x3333333333333333));
    bits = (bits + (bits >> 4)) & UINT64_C(0x0f0f0f0f0f0f0f0f);
    return (uint32_t)((bits * UINT64_C(0x0101010101010101)) >> 56);
}

static inline uint32_t retired_after(const struct lru_stack *stack, uint32_t stamp)
{
    uint32_t node = stamp / 64;
    uint32_t count = count_bits(stack->retired[node] >> (stamp % 64));
    for (unsigned level = 0; level < stack->levels; level++, node >>= FANOUT_BITS) {
        count += stack->later[level][node];
    }
    return count;
}

/* Adds 1 to each earlier sibling, without a branch that depends on the stamp. */
static inline void retire(const struct lru_stack *stack, uint32_t stamp)
{
    static const uint32_t ones[2 * FANOUT] = {1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1};
    uint32_t node = stamp / 64;
    stack->retired[node] |= UINT64_C(1) << (stamp % 64);
    for (unsigned level = 0; level < stack->levels; level++, node >>= FANOUT_BITS) {
        quad *siblings = (quad *)&stack->later[level][node - node % FANOUT];
        const unaligned_quad *steps = (const unaligned_quad *)&ones[FANOUT - node % FANOUT];
        siblings[0] += steps[0];
        siblings[1] += steps[1];
        siblings[2] += steps[2];
        siblings[3] += steps[3];
    }
}

static void release_counts(struct lru_stack *stack)
{
    free(stack->retired);
    for (unsigned level = 0; level < stack->levels; level++) {
        free(stack->later[level]);
    }
    stack->levels = 0;
}

static bool create_counts(struct lru_stack *stack)
{
    size_t nodes = stack->limit / 64 + 1;
    stack->retired = array_create(nodes, sizeof *stack->retired);
    bool created = stack->retired != NULL;
    for (; created && nodes > 1; stack->levels++) {
        nodes = (nodes + FANOUT - 1) / FANOUT;
        stack->later[stack->levels] = array_create(nodes * FANOUT, sizeof **stack->later);
        created = stack->later[stack->levels] != NULL;
    }
    return created;
}

/* Closes the gaps between live stamps, and leaves room for many times as many requests. */
static bool renumber(struct lru_stack *stack, uint32_t distinct, size_t count)
{
    uint32_t retired = stack->now ? retired_after(stack, 0) : 0;
    for (uint32_t id = 0; id < distinct; id++) {
        if (stack->stamps[id]) {
            stack->stamps[id] -= retired - retired_after(stack, stack->stamps[id]);
        }
    }
    stack->now -= retired;
    stack->limit = (uint32_t)(((size_t)distinct + count + 1) * 6);
    release_counts(stack);
    return create_counts(stack);
}

bool lru_stack_measure(struct lru_stack *stack, const uint32_t *ids, uint32_t *depths, size_t count,
                       uint32_t distinct)
{
    if (!ARRAY_RESERVE(stack->stamps, stack->stamp_capacity, distinct) ||
        (stack->now + count >= stack->limit && !renumber(stack, distinct, count))) {
        return false;
    }
    const struct lru_stack copy = *stack; /* no store can alias a copy */
    uint32_t now = copy.now;
    for (size_t i = 0; i < count; i++) {
        if (i + LOOKAHEAD < count) {
            __builtin_prefetch(&copy.stamps[ids[i + LOOKAHEAD]]);
        }
        uint32_t stamp = copy.stamps[ids[i]];
        copy.stamps[ids[i]] = ++now;
        depths[i] = LRU_STACK_COLD;
        if (stamp) {
            depths[i] = now - stamp - retired_after(&copy, stamp);
            retire(&copy, stamp);
        }
    }
    stack->now = now;
    return true;
}

void lru_stack_release(struct lru_stack *stack)
{
    release_counts(stack);
    free(stack->stamps);
    *stack = (struct lru_stack){0};
}
