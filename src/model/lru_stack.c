/* Finds each request's LRU depth by counting the keys requested since its last request. */
#include "model/lru_stack.h"

#include "model/array.h"

enum {
    FANOUT = 16,
    FANOUT_BITS = 4,
    LOOKAHEAD = 32
};

/* The loader picks the version, too early for ThreadSanitizer's liking. */
#if defined(__x86_64__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__)
#define WITH_AVX2_VERSION __attribute__((target_clones("avx2", "default")))
#else
#define WITH_AVX2_VERSION
#endif

typedef uint32_t lanes __attribute__((vector_size(2 * FANOUT), may_alias, aligned(4)));

static inline uint32_t retired_after(const struct lru_stack *stack, uint32_t stamp, unsigned levels)
{
    uint32_t node = stamp / 64;
    uint32_t count = (uint32_t)__builtin_popcountll(stack->retired[node] >> (stamp % 64));
#pragma GCC unroll 8
    for (unsigned level = 0; level < levels; level++) {
        count += stack->later[level][node >> FANOUT_BITS * level];
    }
    return count;
}

/* Adds 1 to each earlier sibling, without a branch that depends on the stamp. */
static inline void retire(const struct lru_stack *stack, uint32_t stamp, unsigned levels)
{
    static const uint32_t ones[2 * FANOUT] = {1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1};
    stack->retired[stamp / 64] |= (uint64_t)(stamp != 0) << (stamp % 64);
#pragma GCC unroll 8
    for (unsigned level = 0; level < levels; level++) {
        size_t node = stamp / 64 >> FANOUT_BITS * level;
        lanes *siblings = (lanes *)&stack->later[level][node - node % FANOUT];
        const lanes *steps = (const lanes *)&ones[FANOUT - node % FANOUT];
        siblings[0] += steps[0];
        siblings[1] += steps[1];
    }
}

static void release_counts(struct lru_stack *stack)
{
    array_free(stack->retired);
    for (unsigned level = 0; level < stack->levels; level++) {
        array_free(stack->later[level]);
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

/* Room for several times as many requests as keys, but with no more levels than need be. */
static uint32_t choose_limit(size_t stamps_needed)
{
    size_t tree_size = 64;
    while (tree_size <= 3 * stamps_needed) {
        tree_size *= FANOUT;
    }
    return (uint32_t)(6 * stamps_needed < tree_size ? 6 * stamps_needed : tree_size - 1);
}

/* Closes the gaps between live stamps. */
WITH_AVX2_VERSION static bool renumber(struct lru_stack *stack, uint32_t distinct, size_t count)
{
    uint32_t retired = stack->now ? retired_after(stack, 0, stack->levels) : 0;
    for (uint32_t id = 0; retired > 0 && id < distinct; id++) {
        stack->stamps[id] -= retired - retired_after(stack, stack->stamps[id], stack->levels);
    }
    stack->now -= retired;
    stack->limit = choose_limit((size_t)distinct + count + 1);
    release_counts(stack);
    return create_counts(stack);
}

__attribute__((always_inline)) static inline void measure(struct lru_stack *shared,
                                                          const uint32_t *ids, uint32_t *depths,
                                                          size_t count, unsigned levels)
{
    const struct lru_stack stack = *shared; /* no store can alias a copy */
    uint32_t now = stack.now;
    for (size_t i = 0; i < count; i++) {
        if (i + LOOKAHEAD < count) {
            __builtin_prefetch(&stack.stamps[ids[i + LOOKAHEAD]]);
        }
        depths[i] = stack.stamps[ids[i]];
        stack.stamps[ids[i]] = ++now;
    }
    now = stack.now;
    for (size_t i = 0; i < count; i++) {
        uint32_t stamp = depths[i];
        uint32_t depth = ++now - stamp - retired_after(&stack, stamp, levels);
        depths[i] = depth | (stamp ? 0 : LRU_STACK_COLD);
        retire(&stack, stamp, levels);
    }
    shared->now = now;
}

/* With the number of levels a constant, the loops over them unroll. */
WITH_AVX2_VERSION static void measure_unrolled(struct lru_stack *stack, const uint32_t *ids,
                                               uint32_t *depths, size_t count)
{
    switch (stack->levels) {
    case 3:
        measure(stack, ids, depths, count, 3);
        break;
    case 4:
        measure(stack, ids, depths, count, 4);
        break;
    case 5:
        measure(stack, ids, depths, count, 5);
        break;
    default:
        measure(stack, ids, depths, count, stack->levels);
    }
}

bool lru_stack_measure(struct lru_stack *stack, const uint32_t *ids, uint32_t *depths, size_t count,
                       uint32_t distinct)
{
    if (!ARRAY_RESERVE(stack->stamps, stack->stamp_capacity, distinct) ||
        (stack->now + count >= stack->limit && !renumber(stack, distinct, count))) {
        return false;
    }
    measure_unrolled(stack, ids, depths, count);
    return true;
}

void lru_stack_release(struct lru_stack *stack)
{
    release_counts(stack);
    array_free(stack->stamps);
    *stack = (struct lru_stack){0};
}
