/* Each set's ways and ghosts are arrays, searched from end to end. */
#include "model/keep.h"

#include "cache/hash.h"

#include <stdlib.h>

enum {
    TIME_MAX = 32767,
    USES_MAX = 7,
    LEVELS = 8,
    FIRST_SAMPLE = 8, /* level n samples the misses whose clock is an odd multiple of 8 * 2^n */
};

#define NO_WAY UINT32_MAX

struct way {
    uint16_t idle;
    uint8_t uses;
    bool in_use;
    bool in_window;
    bool hit;
};

struct ghost {
    uint32_t hash;
    uint32_t clock;
};

struct state {
    uint32_t clock;
    uint32_t quiet;
    uint32_t calm;
    uint32_t window_extra;
    uint32_t credit;
    uint32_t credit_gap;
};

struct keep {
    uint32_t way_count;
    uint32_t recent_count; /* of a set's ghosts; as many again are samples */
    struct way *ways;
    struct ghost *ghosts;
    struct state *states;
};

struct set {
    struct way *ways;
    uint32_t way_count;
    struct state *state;
};

struct keep *keep_create(uint32_t set_count, uint32_t ways)
{
    struct keep *policy = calloc(1, sizeof *policy);
    if (!policy) {
        return NULL;
    }
    policy->way_count = ways;
    policy->recent_count = (ways + 31) / 32 * 32;
    policy->ways = calloc((size_t)set_count * ways, sizeof *policy->ways);
    policy->ghosts = calloc((size_t)set_count * 2 * policy->recent_count, sizeof *policy->ghosts);
    policy->states = calloc(set_count, sizeof *policy->states);
    if (!policy->ways || !policy->ghosts || !policy->states) {
        keep_destroy(policy);
        return NULL;
    }
    return policy;
}

void keep_destroy(struct keep *policy)
{
    if (policy) {
        free(policy->ways);
        free(policy->ghosts);
        free(policy->states);
        free(policy);
    }
}

static struct set set_of(struct keep *policy, uint32_t set)
{
    return (struct set){policy->ways + (size_t)set * policy->way_count, policy->way_count,
                        &policy->states[set]};
}

void keep_hit(struct keep *policy, uint32_t set, uint32_t way)
{
    set_of(policy, set).ways[way].hit = true;
}

/* Its times run on, as in the live table, until another entry takes the way. */
void keep_remove(struct keep *policy, uint32_t set, uint32_t way)
{
    set_of(policy, set).ways[way].in_use = false;
}

void keep_fill(struct keep *policy, uint32_t set, uint32_t way)
{
    set_of(policy, set).ways[way].in_use = true;
}

static uint32_t eighth_of(struct set set)
{
    return (set.way_count + 7) / 8;
}

static uint32_t coldest(struct set set, bool in_window, uint32_t except)
{
    uint32_t found = NO_WAY;
    for (uint32_t i = 0; i < set.way_count; i++) {
        if (set.ways[i].in_window == in_window && i != except &&
            (found == NO_WAY || set.ways[i].idle > set.ways[found].idle)) {
            found = i;
        }
    }
    return found;
}

/* Hits on cold entries show that main is in use. */
static void weigh_hits(struct set set, int most_idle)
{
    struct state *state = set.state;
    int coldest_hit = -1;
    uint32_t colder = 0;
    for (const struct way *way = set.ways; way < set.ways + set.way_count; way++) {
        if (!way->in_window && way->hit && way->idle > coldest_hit) {
            coldest_hit = way->idle;
        }
    }
    for (const struct way *way = set.ways; way < set.ways + set.way_count; way++) {
        colder += !way->in_window && way->idle > coldest_hit;
    }
    if ((int)state->quiet > most_idle && (int)state->calm >= most_idle && most_idle >= 0) {
        state->quiet = (uint32_t)most_idle;
    } else if ((int)state->quiet > most_idle) {
        state->quiet = state->calm;
        state->credit = 0;
    }
    state->quiet += state->quiet < TIME_MAX;
    state->calm += state->calm < TIME_MAX;
    if (coldest_hit >= 0 && 2 * coldest_hit >= most_idle) {
        state->calm = 0;
    }
    if (coldest_hit >= 0 && colder < eighth_of(set)) {
        state->quiet = 0;
        state->credit = 0;
        state->window_extra -= state->window_extra > 0;
    }
    if (2 * coldest_hit > (int)state->credit_gap) {
        state->credit = 0;
    }
}

static void age(struct set set)
{
    for (struct way *way = set.ways; way < set.ways + set.way_count; way++) {
        if (way->hit) {
            way->uses = (uint8_t)(way->uses + (way->idle > 0 && way->uses < USES_MAX));
            way->idle = 0;
            way->hit = false;
        }
        way->idle = (uint16_t)(way->idle + (way->idle < TIME_MAX));
    }
}

/* Notes this miss, and returns the time since the key's last, or 0 if that is forgotten. */
static uint32_t exchange_ghost(struct keep *policy, uint32_t set, uint64_t fingerprint)
{
    uint32_t recent = policy->recent_count;
    uint32_t samples = recent / LEVELS;
    struct ghost *ghosts = policy->ghosts + (size_t)set * 2 * recent;
    struct ghost now = {(uint32_t)hash_mix(fingerprint) | 1, ++policy->states[set].clock};
    uint32_t gap = 0;
    for (uint32_t i = 0; i < 2 * recent; i++) {
        if (ghosts[i].hash == now.hash) {
            gap = now.clock - ghosts[i].clock;
            ghosts[i].hash = 0;
        }
    }
    ghosts[now.clock % recent] = now;
    for (uint32_t level = 0, step = FIRST_SAMPLE; level < LEVELS; level++, step *= 2) {
        if (now.clock % (2 * step) == step) {
            ghosts[recent + level * samples + now.clock / (2 * step) % samples] = now;
        }
    }
    return gap;
}

static uint32_t main_victim(struct set set, uint32_t gap)
{
    const struct way *found = NULL;
    for (const struct way *way = set.ways; way < set.ways + set.way_count; way++) {
        if (!way->in_window && way->idle > gap && way->idle >= set.state->quiet &&
            (!found || way->idle * (2 + found->uses) > found->idle * (2 + way->uses))) {
            found = way;
        }
    }
    return found ? (uint32_t)(found - set.ways) : NO_WAY;
}

static uint32_t way_in_main(struct set set, uint32_t gap, uint32_t recent)
{
    struct state *state = set.state;
    uint32_t way = NO_WAY;
    if (gap && gap < state->quiet) {
        way = main_victim(set, gap);
        if (way != NO_WAY && gap > recent && 2 * gap < state->quiet + state->calm) {
            state->credit = 2 * gap / (recent / LEVELS);
            state->credit_gap = gap;
        }
    } else if (state->credit) {
        state->credit--;
        way = main_victim(set, state->credit_gap);
    }
    return way;
}

static uint32_t way_in_window(struct set set, uint32_t in_window)
{
    uint32_t limit = 1 + set.state->window_extra;
    if (in_window < limit) {
        return coldest(set, false, NO_WAY);
    }
    uint32_t leaving = coldest(set, true, NO_WAY);
    uint32_t victim = set.ways[leaving].uses ? main_victim(set, set.ways[leaving].idle) : NO_WAY;
    if (victim != NO_WAY) {
        set.ways[leaving].in_window = false;
        return victim;
    }
    if (in_window > limit) {
        set.ways[coldest(set, true, leaving)].in_window = false;
    }
    return leaving;
}

uint32_t keep_choose(struct keep *policy, uint32_t set_number, uint64_t fingerprint)
{
    struct set set = set_of(policy, set_number);
    uint32_t way = NO_WAY;
    uint32_t in_window = 0;
    int most_idle = -1;
    for (uint32_t i = set.way_count; i-- > 0;) {
        way = set.ways[i].in_use ? way : i;
        in_window += set.ways[i].in_window;
        if (!set.ways[i].in_window && set.ways[i].idle > most_idle) {
            most_idle = set.ways[i].idle;
        }
    }
    weigh_hits(set, most_idle);
    age(set);
    uint32_t gap = exchange_ghost(policy, set_number, fingerprint);
    if (way == NO_WAY) {
        set.state->window_extra += gap && gap <= in_window + eighth_of(set) &&
                                   (int)gap < most_idle &&
                                   set.state->window_extra < (set.way_count - 1) / 2;
        way = way_in_main(set, gap, policy->recent_count);
    }
    bool to_window = way == NO_WAY;
    way = to_window ? way_in_window(set, in_window) : way;
    set.ways[way] = (struct way){.in_window = to_window};
    return way;
}
