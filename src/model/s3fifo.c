/*
 * S3-FIFO without a pass over the set. A counter is kept as the age of the set at which it runs
 * out, and a hit changes nothing else: an entry is put in order only when it seems next to go.
 */
#include "model/s3fifo.h"

#include "cache/sacache.h"
#include "model/array.h"
#include "model/entries.h"
#include "model/s3fifo_rules.h"

#include <stdlib.h>

enum part {
    MAIN_COUNTING, /* a heap, by expiry and then by arrival */
    MAIN_EXPIRED,  /* a heap by arrival alone, since these counters are all 0 */
    PROBATION,     /* a queue */
    PART_COUNT
};

struct node {
    uint64_t expiry;
    uint64_t arrival;
    uint32_t ghost; /* what it leaves behind */
    enum part part;
};

struct set_state {
    struct set parts[PART_COUNT];
    uint64_t admissions;
    uint64_t age;
    uint32_t credit;
    uint32_t ghost_cursor;
};

struct s3fifo {
    uint32_t ways;
    struct set_state *sets;
    struct rank *ranks[PROBATION]; /* `ways` for each set, in each heap */
    uint32_t *ghosts;              /* `ways` for each set */
    struct node *nodes;
    size_t node_capacity;
    struct entry *links; /* each node's place in its part */
    size_t link_capacity;
    uint32_t *ghost_of; /* by id, for exact ghosts: where in its row the key's ghost may be */
    size_t id_capacity;
};

struct s3fifo *s3fifo_create(uint32_t set_count, uint32_t ways)
{
    struct s3fifo *policy = array_create(1, sizeof *policy);
    if (!policy) {
        return NULL;
    }
    size_t entries = (size_t)set_count * ways;
    policy->ways = ways;
    policy->sets = calloc(set_count, sizeof *policy->sets);
    policy->ranks[MAIN_COUNTING] = calloc(entries, sizeof(struct rank));
    policy->ranks[MAIN_EXPIRED] = calloc(entries, sizeof(struct rank));
    policy->ghosts = calloc(entries, sizeof *policy->ghosts);
    if (!policy->sets || !policy->ranks[MAIN_COUNTING] || !policy->ranks[MAIN_EXPIRED] ||
        !policy->ghosts) {
        s3fifo_destroy(policy);
        return NULL;
    }
    return policy;
}

void s3fifo_destroy(struct s3fifo *policy)
{
    if (policy) {
        free(policy->sets);
        free(policy->ranks[MAIN_COUNTING]);
        free(policy->ranks[MAIN_EXPIRED]);
        free(policy->ghosts);
        array_free(policy->nodes);
        array_free(policy->links);
        array_free(policy->ghost_of);
        array_free(policy);
    }
}

/* In a set wider than any of the live table, 16-bit tags would match nearly every key. */
static bool has_exact_ghosts(const struct s3fifo *policy)
{
    return policy->ways > SACACHE_WAYS_MAX;
}

bool s3fifo_reserve(struct s3fifo *policy, size_t entries, uint32_t distinct)
{
    return ARRAY_RESERVE(policy->nodes, policy->node_capacity, entries) &&
           ARRAY_RESERVE(policy->links, policy->link_capacity, entries) &&
           (!has_exact_ghosts(policy) ||
            ARRAY_RESERVE(policy->ghost_of, policy->id_capacity, distinct));
}

static uint32_t *ghosts_of(const struct s3fifo *policy, uint32_t set)
{
    return policy->ghosts + (size_t)set * policy->ways;
}

static bool is_ghost(const struct s3fifo *policy, struct s3fifo_key key)
{
    enum {
        LANES = 16 /* a loop of known length becomes vector code at -O2 */
    };
    const uint32_t *ghosts = ghosts_of(policy, key.set);
    if (has_exact_ghosts(policy)) {
        return ghosts[policy->ghost_of[key.id]] == key.id + 1;
    }
    uint32_t matches = 0;
    size_t way = 0;
    for (; way + LANES <= policy->ways; way += LANES) {
        for (size_t lane = 0; lane < LANES; lane++) {
            matches += ghosts[way + lane] == key.tag;
        }
    }
    for (; way < policy->ways; way++) {
        matches += ghosts[way] == key.tag;
    }
    return matches > 0;
}

static void leave_ghost(struct s3fifo *policy, uint32_t set, uint32_t ghost)
{
    uint32_t *cursor = &policy->sets[set].ghost_cursor;
    ghosts_of(policy, set)[*cursor] = ghost;
    if (has_exact_ghosts(policy)) {
        policy->ghost_of[ghost - 1] = *cursor;
    }
    *cursor = *cursor + 1 < policy->ways ? *cursor + 1 : 0;
}

static struct heap heap_of(const struct s3fifo *policy, uint32_t set, enum part part)
{
    return (struct heap){.ranks = policy->ranks[part] + (size_t)set * policy->ways,
                         .set = &policy->sets[set].parts[part],
                         .entries = policy->links};
}

void s3fifo_remove(struct s3fifo *policy, uint32_t entry, uint32_t set)
{
    enum part part = policy->nodes[entry].part;
    if (part == PROBATION) {
        queue_remove(policy->links, &policy->sets[set].parts[PROBATION], entry);
    } else {
        struct heap heap = heap_of(policy, set, part);
        heap_remove(&heap, policy->links[entry].position);
    }
}

static bool has_expired(const struct s3fifo *policy, uint32_t entry, uint32_t set)
{
    return policy->nodes[entry].expiry <= policy->sets[set].age;
}

static void add_to_main(struct s3fifo *policy, uint32_t entry, uint32_t set)
{
    struct node *node = &policy->nodes[entry];
    node->part = has_expired(policy, entry, set) ? MAIN_EXPIRED : MAIN_COUNTING;
    struct heap heap = heap_of(policy, set, node->part);
    heap_push(&heap, (struct rank){.priority = node->part == MAIN_COUNTING ? node->expiry : 0,
                                   .tie = node->arrival,
                                   .entry = entry});
}

static void move_to_main(struct s3fifo *policy, uint32_t entry, uint32_t set)
{
    s3fifo_remove(policy, entry, set);
    add_to_main(policy, entry, set);
}

static uint32_t least_of_main(struct s3fifo *policy, uint32_t set)
{
    struct heap expired = heap_of(policy, set, MAIN_EXPIRED);
    struct heap counting = heap_of(policy, set, MAIN_COUNTING);
    while (expired.set->count > 0 && !has_expired(policy, expired.ranks[0].entry, set)) {
        move_to_main(policy, expired.ranks[0].entry, set);
    }
    while (counting.set->count > 0) {
        struct rank first = counting.ranks[0];
        if (has_expired(policy, first.entry, set)) {
            move_to_main(policy, first.entry, set);
        } else if (first.priority < policy->nodes[first.entry].expiry) {
            first.priority = policy->nodes[first.entry].expiry;
            heap_replace(&counting, 0, first);
        } else {
            break;
        }
    }
    return (expired.set->count > 0 ? expired : counting).ranks[0].entry;
}

bool s3fifo_readmits(struct s3fifo *policy, struct s3fifo_key key)
{
    const struct set_state *state = &policy->sets[key.set];
    return is_ghost(policy, key) && state->parts[PROBATION].count < policy->ways &&
           policy->nodes[least_of_main(policy, key.set)].expiry <=
               state->age + s3fifo_idle_counter(policy->ways);
}

uint32_t s3fifo_choose_victim(struct s3fifo *policy, uint32_t set, bool to_main)
{
    struct set_state *state = &policy->sets[set];
    const struct set *probation = &state->parts[PROBATION];
    while (probation->count + !to_main > s3fifo_probation_limit(policy->ways, state->credit) ||
           probation->count == policy->ways) {
        uint32_t oldest = queue_oldest(policy->links, probation);
        if (has_expired(policy, oldest, set)) {
            leave_ghost(policy, set, policy->nodes[oldest].ghost);
            state->credit -= state->credit > 0;
            return oldest;
        }
        move_to_main(policy, oldest, set);
        state->credit = s3fifo_credit_after_promotion(policy->ways, state->credit);
    }
    return least_of_main(policy, set);
}

void s3fifo_hit(struct s3fifo *policy, uint32_t entry, uint32_t set)
{
    policy->nodes[entry].expiry = policy->sets[set].age + S3FIFO_COUNTER_FULL;
}

void s3fifo_admit(struct s3fifo *policy, uint32_t entry, struct s3fifo_key key, bool to_main)
{
    struct set_state *state = &policy->sets[key.set];
    state->age = ++state->admissions / s3fifo_ageing_period(policy->ways);
    policy->nodes[entry] = (struct node){
        .arrival = state->admissions,
        .ghost = has_exact_ghosts(policy) ? key.id + 1 : key.tag,
        .part = PROBATION,
    };
    if (to_main) {
        s3fifo_hit(policy, entry, key.set);
        add_to_main(policy, entry, key.set);
    } else {
        queue_push(policy->links, &state->parts[PROBATION], entry);
    }
}
