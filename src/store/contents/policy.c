/* Admission to a full store. */
#include "store/contents/policy.h"

#include "cache/bounds.h"
#include "cache/hash.h"

#include <stddef.h>

#define LAG_MAX (UINT64_C(1) << 44) /* of the clock on the disk: any more is a scribble */

enum {
    PAGE = 4096,
    /* Requests this close are one use: ranks that read together, or a header that is read twice. */
    CORRELATED_MAX = 8 << 20,
    CORRELATED_SHARE = 16,
    /* A streak convinces once this many hits would have been expected of files still in use. */
    HITS_EXPECTED = 6,
    /*
     * If ghosts were replaced at every miss, none would outlast an epoch far larger than the store.
     */
    REPLACEMENT_ODDS = 8,

    GHOST_PAGE = 0xff,
    GHOST_RECURRED = 1 << 8, /* missed_before is a miss, rather than a bound on one */
    GHOST_ADMITTED = 1 << 9,
    GHOST_TAG_SHIFT = 16,
};

_Static_assert(POLICY_CHUNK / PAGE == GHOST_PAGE + 1, "a ghost can name any page of its chunk");

static uint64_t tick(const struct policy *policy, uint64_t length)
{
    uint64_t step = larger(length, 1);
    return atomic_fetch_add(&policy->state->clock, step) + step;
}

static uint64_t correlated(uint64_t store_size)
{
    return smaller(CORRELATED_MAX, store_size / CORRELATED_SHARE);
}

void policy_admit(const struct policy *policy, struct residency *file)
{
    uint64_t now = policy->state->clock;
    file->last_use = now;
    file->admitted = 2 * now;
}

void policy_add(const struct policy *policy, struct residency *file, uint64_t length)
{
    file->last_use = tick(policy, larger(length, PAGE));
}

void policy_refuse(const struct policy *policy, uint64_t length)
{
    tick(policy, larger(length, PAGE));
}

void policy_hit(const struct policy *policy, struct residency *file, uint64_t length,
                uint64_t store_size)
{
    struct policy_state *state = policy->state;
    uint64_t now = tick(policy, larger(length, PAGE));
    uint64_t admitted = file->admitted;
    if (atomic_exchange(&file->last_use, now) < state->horizon) {
        state->streak_bytes = 0;
        /* A newcomer that found room says nothing for the files that were there before it. */
        if (admitted % 2) {
            state->last_rescue = now;
        }
    }
    if (admitted % 2 == 0 && now - admitted / 2 >= correlated(store_size)) {
        file->admitted = admitted + 1;
    }
}

void policy_reconcile(const struct policy *policy, struct residency *file)
{
    uint64_t last_use = file->last_use;
    if (last_use > policy->state->clock + LAG_MAX) {
        file->last_use = 0;
    } else {
        ATOMIC_RAISE(policy->state->clock, last_use);
    }
}

static uint64_t first_page(const struct miss *miss)
{
    return miss->offset % POLICY_CHUNK / PAGE;
}

static bool covers(const struct miss *miss, uint64_t page)
{
    return page >= first_page(miss) &&
           page * PAGE <= miss->offset % POLICY_CHUNK + larger(miss->length, 1) - 1;
}

static void start_ghost(struct ghost *ghost, uint64_t hash, const struct miss *miss, uint64_t now)
{
    ghost->identity = hash << GHOST_TAG_SHIFT | first_page(miss);
    ghost->missed_before = ghost->missed; /* it may have had a ghost until then */
    ghost->missed = now;
}

/* NULL if the chunk had none. A ghost from before the victim's last use can displace nothing. */
static struct ghost *find_or_start_ghost(const struct policy *policy, const struct miss *miss,
                                         uint64_t hash, uint64_t victim_use)
{
    struct ghost *set = &policy->ghosts[hash_set(hash, (uint32_t)policy->ghost_sets) * POLICY_WAYS];
    struct ghost *oldest = set;
    for (struct ghost *ghost = set; ghost < set + POLICY_WAYS; ghost++) {
        if ((ghost->identity ^ hash << GHOST_TAG_SHIFT) >> GHOST_TAG_SHIFT == 0) {
            return ghost;
        }
        oldest = ghost->missed < oldest->missed ? ghost : oldest;
    }
    uint64_t now = policy->state->clock;
    if (oldest->missed <= victim_use || hash_mix(hash + now) % REPLACEMENT_ODDS == 0) {
        start_ghost(oldest, hash, miss, now);
    }
    return NULL;
}

static void extend_streak(struct policy_state *state, const struct miss *miss, uint64_t missed,
                          uint64_t victim_use)
{
    uint64_t now = state->clock;
    /* A streak says nothing of a file that was used after it began. */
    if (!state->streak_bytes || victim_use > state->streak_start) {
        state->streak_bytes = 0;
        state->streak_start = now;
        state->streak_distance = 0;
    }
    uint64_t chunk = miss->offset / POLICY_CHUNK * POLICY_CHUNK;
    state->streak_bytes += larger(smaller(miss->file_size - chunk, POLICY_CHUNK), PAGE);
    ATOMIC_RAISE(state->streak_distance, now - missed);
    ATOMIC_RAISE(state->horizon, missed);
}

/* In an epoch of streak_distance bytes, each of the store's files would be hit once. */
static bool streak_convinces(const struct policy_state *state, struct occupancy store)
{
    uint64_t between_hits = larger(state->streak_distance, store.size) / larger(store.files, 1);
    return state->streak_bytes / HITS_EXPECTED > between_hits;
}

static bool displaces(const struct policy *policy, const struct miss *miss,
                      const struct ghost *ghost, const struct residency *victim,
                      struct occupancy store)
{
    uint64_t victim_use = victim->last_use;
    if (victim_use > ghost->missed) {
        return false;
    }
    extend_streak(policy->state, miss, ghost->missed, victim_use);
    /* Neither of these two can happen while the same files are read once in each epoch. */
    bool is_third_miss = ghost->identity & GHOST_RECURRED && victim_use <= ghost->missed_before;
    bool is_newcomer = victim->admitted % 2 && ghost->missed_before <= victim->admitted / 2 &&
                       policy->state->last_rescue <= ghost->missed;
    return is_third_miss || is_newcomer || streak_convinces(policy->state, store);
}

bool policy_prefers(const struct policy *policy, const struct miss *miss,
                    const struct residency *victim, struct occupancy store)
{
    uint64_t hash = hash_mix(miss->file + miss->offset / POLICY_CHUNK);
    uint64_t now = policy->state->clock;
    struct ghost *ghost = find_or_start_ghost(policy, miss, hash, victim->last_use);
    if (!ghost) {
        return false;
    }
    uint64_t identity = ghost->identity;
    bool is_recent = now - ghost->missed < correlated(store.size);
    if (is_recent || !covers(miss, identity & GHOST_PAGE)) {
        bool was_admitted = identity & GHOST_ADMITTED;
        if (was_admitted && victim->last_use <= ghost->missed_before) {
            return true;
        }
        /* In a file that is read at random, half of a chunk comes before the piece that counts. */
        if (!is_recent && victim->last_use <= smaller(ghost->missed, policy->state->streak_start) &&
            streak_convinces(policy->state, store)) {
            return true;
        }
        /* The piece that stood for the chunk may never be missed again. */
        if (!is_recent && (was_admitted || ghost->missed < victim->last_use)) {
            ghost->missed = now; /* its other pieces were missed unrecorded */
            start_ghost(ghost, hash, miss, now);
        }
        return false;
    }
    bool admitted = displaces(policy, miss, ghost, victim, store);
    ghost->identity =
        (identity & ~(uint64_t)GHOST_ADMITTED) | GHOST_RECURRED | (admitted ? GHOST_ADMITTED : 0);
    ghost->missed_before = ghost->missed;
    ghost->missed = now;
    return admitted;
}
