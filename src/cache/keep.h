/*
 * The policy `keep`, for one set of ways. It knows nothing of keys, values or the table, so any
 * cache that has sets can use it: mark the hits, and on each miss call keep_miss and keep_admit.
 *
 * A set has a main part and a short window. A new entry passes through the window, and main gives
 * way only on evidence: a key that missed comes back, and meanwhile none of main's coldest entries
 * was hit. So epochs over too much data keep one part of it, a scan displaces nothing, and data
 * that is no longer used leaves as soon as other data repeats. docs/sim.md has the rules.
 *
 * Time is the count of the set's misses. Any bytes at all are a valid state, zeros the empty one.
 */
#ifndef SACACHE_CACHE_KEEP_H
#define SACACHE_CACHE_KEEP_H

#include "cache/hash.h"
#include "cache/racy.h"

enum {
    /* A mark. A hit sets any bit of KEEP_HIT, with no lock: one that is lost does little harm. */
    KEEP_WINDOW = 0x1,
    KEEP_USE = 0x2,
    KEEP_USES = 0xe, /* a count of the times between two misses in which it was hit */
    KEEP_HIT = 0xff00,

    KEEP_TIME_MAX = INT16_MAX,
    /* Ghosts of older misses are samples: level n has those whose clock ends in n + 3 zero bits. */
    KEEP_LEVELS = 8,
    KEEP_LEVEL_BITS = 3,
};

struct keep_state {
    uint32_t clock;
    uint16_t quiet;      /* the time since one of main's coldest eighth was hit */
    uint16_t calm;       /* and since one that was at least half as cold as the coldest */
    uint16_t window;     /* how many more ways than one the window should have */
    uint16_t credit;     /* misses that may enter main, for the keys that a sample stands for */
    uint16_t credit_gap; /* after which that sample came back */
};

struct keep_set {
    struct keep_state *state;
    uint16_t *marks;  /* for each way */
    int16_t *idle;    /* for each way: the time since its last hit */
    uint32_t *ghosts; /* 2 * lanes: hashes of the latest misses, then of samples */
    uint32_t ways;
    uint32_t lanes; /* the ways, rounded up to a multiple of 32 */
};

struct keep_choice {
    uint32_t way;
    bool to_main;
};

/* What one pass over the ways tells. Times are -1 where there is no such entry. */
struct keep_survey {
    int16_t coldest;     /* of main */
    int16_t coldest_hit; /* of those in main that were hit since the last miss */
    uint16_t in_window;
};

ALWAYS_INLINE int16_t keep_later(int16_t time)
{
    return (int16_t)(time + (time < KEEP_TIME_MAX));
}

/* The way's idle time if the bits `mask` of its mark are `wanted`, and else -1. */
ALWAYS_INLINE int16_t keep_idle_if(struct keep_set set, size_t way, uint16_t mask, uint16_t wanted)
{
    return (int16_t)(LANE_LOAD(set.idle[way]) | -((LANE_LOAD(set.marks[way]) & mask) != wanted));
}

ALWAYS_INLINE struct keep_survey keep_survey(struct keep_set set)
{
    int16_t coldest = -1;
    int16_t coldest_hit = -1;
    uint16_t in_window = 0;
    for (size_t way = 0; way < set.ways; way++) {
        uint16_t mark = LANE_LOAD(set.marks[way]);
        int16_t idle = keep_idle_if(set, way, KEEP_WINDOW, 0);
        int16_t idle_hit = (int16_t)(idle | -!(mark & KEEP_HIT));
        coldest = (int16_t)(idle > coldest ? idle : coldest);
        coldest_hit = (int16_t)(idle_hit > coldest_hit ? idle_hit : coldest_hit);
        in_window = (uint16_t)(in_window + (mark & KEEP_WINDOW));
    }
    return (struct keep_survey){coldest, coldest_hit, in_window};
}

/* Turns the hits since the last miss into times and uses. Returns main's entries above `time`. */
ALWAYS_INLINE uint32_t keep_age(struct keep_set set, int16_t time)
{
    uint16_t colder = 0;
    for (size_t way = 0; way < set.ways; way++) {
        uint16_t mark = LANE_LOAD(set.marks[way]);
        int16_t idle = LANE_LOAD(set.idle[way]);
        uint16_t hit = (uint16_t)(0 - ((mark & KEEP_HIT) != 0));
        uint16_t use = (uint16_t)(0 - ((idle > 0) & ((mark & KEEP_USES) != KEEP_USES)));
        colder = (uint16_t)(colder + (keep_idle_if(set, way, KEEP_WINDOW, 0) > time));
        LANE_STORE(set.marks[way], (uint16_t)((mark & ~KEEP_HIT) + (hit & use & KEEP_USE)));
        LANE_STORE(set.idle[way], keep_later((int16_t)(idle & ~hit & KEEP_TIME_MAX)));
    }
    return colder;
}

/* `among_coldest` tells of the coldest entry that was hit, if any was. */
ALWAYS_INLINE void keep_weigh_hits(struct keep_state *state, struct keep_survey before,
                                   bool among_coldest)
{
    /* All that rested through the quiet has left. It begins anew, as early as the calm allows. */
    if (state->quiet > before.coldest) {
        bool is_calm = state->calm >= before.coldest && before.coldest >= 0;
        state->quiet = is_calm ? (uint16_t)before.coldest : state->calm;
        state->credit = is_calm ? state->credit : 0;
    }
    state->quiet = (uint16_t)keep_later((int16_t)(state->quiet & KEEP_TIME_MAX));
    state->calm = (uint16_t)keep_later((int16_t)(state->calm & KEEP_TIME_MAX));
    if (before.coldest_hit < 0) {
        return;
    }
    if (2 * before.coldest_hit >= before.coldest) {
        state->calm = 0;
    }
    if (among_coldest) {
        state->quiet = 0;
        state->window = (uint16_t)(state->window - (state->window > 0));
    }
    if (among_coldest || 2 * before.coldest_hit > state->credit_gap) {
        state->credit = 0;
    }
}

/* The time since the key last missed, or 0 if that is forgotten. Its place tells a ghost's age. */
ALWAYS_INLINE uint32_t keep_take_ghost(struct keep_set set, uint32_t ghost, uint32_t clock)
{
    uint32_t found = 0;
    for (uint32_t i = 0; i < 2 * set.lanes; i++) {
        found += LANE_LOAD(set.ghosts[i]) == ghost ? i + 1 : 0;
    }
    if (!found) {
        return 0;
    }
    int32_t last = 0;
    for (int32_t i = 0; i < (int32_t)(2 * set.lanes); i++) {
        uint32_t other = LANE_LOAD(set.ghosts[i]);
        int32_t index = other == ghost ? i : 0;
        last = index > last ? index : last;
        LANE_STORE(set.ghosts[i], other == ghost ? 0 : other);
    }
    if ((uint32_t)last < set.lanes) {
        return (clock - 1 - (uint32_t)last) % set.lanes + 1;
    }
    uint32_t samples = set.lanes / KEEP_LEVELS;
    uint32_t sample = (uint32_t)last - set.lanes;
    uint32_t bits = sample / samples + KEEP_LEVEL_BITS;
    return (clock - 1 - ((2 * (sample % samples) + 1) << bits)) % (2 * samples << bits) + 1;
}

ALWAYS_INLINE void keep_leave_ghost(struct keep_set set, uint32_t ghost, uint32_t clock)
{
    uint32_t samples = set.lanes / KEEP_LEVELS;
    uint32_t bits = (uint32_t)__builtin_ctz(clock | UINT32_C(1) << 30);
    uint32_t level = bits - KEEP_LEVEL_BITS;
    RACY_STORE(set.ghosts[clock % set.lanes], ghost);
    if (level < KEEP_LEVELS) {
        RACY_STORE(set.ghosts[set.lanes + level * samples + (clock >> bits) / 2 % samples], ghost);
    }
}

/* The first of the coldest in the window, or in main, leaving out `except`. */
ALWAYS_INLINE uint32_t keep_coldest(struct keep_set set, uint16_t part, uint32_t except)
{
    int16_t coldest = -1;
    int16_t first = (int16_t)(set.ways - 1);
    for (int16_t way = 0; way < (int16_t)set.ways; way++) {
        int16_t idle = (int16_t)(keep_idle_if(set, (size_t)way, KEEP_WINDOW, part) |
                                 -(way == (int16_t)except));
        coldest = (int16_t)(idle > coldest ? idle : coldest);
    }
    for (int16_t way = 0; way < (int16_t)set.ways; way++) {
        bool other = (keep_idle_if(set, (size_t)way, KEEP_WINDOW, part) != coldest) |
                     (way == (int16_t)except);
        int16_t index = (int16_t)(way | (-other & INT16_MAX));
        first = (int16_t)(index < first ? index : first);
    }
    return (uint32_t)first;
}

/*
 * Of main's entries that have been idle for longer than `gap`, and all through the quiet, the one
 * with the most idle time to a use. `ways` if there is none.
 */
static inline uint32_t keep_victim(struct keep_set set, uint32_t gap, uint32_t quiet)
{
    static const int32_t weights[] = {1260, 840, 630, 504, 420, 360, 315, 280}; /* 1/(2 + uses) */
    int32_t least = (int32_t)(gap < quiet ? quiet : gap + 1);
    uint32_t victim = set.ways;
    int32_t most = 0;
    for (uint32_t way = 0; way < set.ways; way++) {
        int32_t idle = RACY_LOAD(set.idle[way]);
        if (idle >= least) {
            uint16_t mark = RACY_LOAD(set.marks[way]);
            int32_t score = mark & KEEP_WINDOW ? 0 : idle * weights[(mark & KEEP_USES) / KEEP_USE];
            victim = score > most ? way : victim;
            most = score > most ? score : most;
        }
    }
    return victim;
}

/* The main entry whose place a key takes that came back after `gap`, or `ways`. */
ALWAYS_INLINE uint32_t keep_displace(struct keep_set set, struct keep_state *state, uint32_t gap)
{
    if (gap && gap < state->quiet) {
        uint32_t victim = keep_victim(set, gap, state->quiet);
        if (gap > set.lanes && 2 * gap < (uint32_t)state->quiet + state->calm &&
            victim < set.ways) {
            state->credit = (uint16_t)(2 * gap / (set.lanes / KEEP_LEVELS));
            state->credit_gap = (uint16_t)gap;
        }
        return victim;
    }
    if (!state->credit) {
        return set.ways;
    }
    state->credit--;
    return keep_victim(set, state->credit_gap, state->quiet);
}

ALWAYS_INLINE void keep_promote(struct keep_set set, uint32_t way)
{
    RACY_STORE(set.marks[way], (uint16_t)(RACY_LOAD(set.marks[way]) & ~KEEP_WINDOW));
}

/* The way for a key that enters the window. */
ALWAYS_INLINE uint32_t keep_turn_window(struct keep_set set, const struct keep_state *state,
                                        uint32_t in_window)
{
    if (in_window <= state->window) {
        return keep_coldest(set, 0, set.ways);
    }
    uint32_t leaving = keep_coldest(set, KEEP_WINDOW, set.ways);
    if (RACY_LOAD(set.marks[leaving]) & KEEP_USES) {
        uint32_t victim = keep_victim(set, (uint16_t)RACY_LOAD(set.idle[leaving]), state->quiet);
        if (victim < set.ways) {
            keep_promote(set, leaving);
            return victim;
        }
    }
    if (in_window > state->window + 1U) {
        keep_promote(set, keep_coldest(set, KEEP_WINDOW, leaving));
    }
    return leaving;
}

/* Under the set's lock. `spare` is a way that is free anyway; any larger number means none. */
ALWAYS_INLINE struct keep_choice keep_miss(struct keep_set set, uint64_t fingerprint,
                                           uint32_t spare)
{
    struct keep_state state;
    racy_copy(&state, set.state, sizeof state);
    uint32_t eighth = (set.ways + 7) / 8;
    struct keep_survey before = keep_survey(set);
    keep_weigh_hits(&state, before, keep_age(set, before.coldest_hit) < eighth);
    uint32_t ghost = (uint32_t)hash_mix(fingerprint) | 1;
    uint32_t gap = keep_take_ghost(set, ghost, ++state.clock);
    keep_leave_ghost(set, ghost, state.clock);

    struct keep_choice choice = {spare, true};
    if (spare >= set.ways) {
        /* A window that was an eighth longer would have hit, and main had a way to spare. */
        bool grows = gap && gap <= before.in_window + eighth && (int32_t)gap < before.coldest;
        uint32_t window = state.window + (uint32_t)grows;
        state.window = (uint16_t)(window < (set.ways - 1) / 2 ? window : (set.ways - 1) / 2);
        choice.way = keep_displace(set, &state, gap);
        if (choice.way == set.ways) {
            choice = (struct keep_choice){keep_turn_window(set, &state, before.in_window), false};
        }
    }
    racy_copy(set.state, &state, sizeof state);
    return choice;
}

/* Under the set's lock, once the way holds the new entry. */
ALWAYS_INLINE void keep_admit(struct keep_set set, struct keep_choice choice)
{
    RACY_STORE(set.marks[choice.way], choice.to_main ? 0 : KEEP_WINDOW);
    RACY_STORE(set.idle[choice.way], 0);
}

#endif
