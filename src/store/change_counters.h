/*
 * The memory through which members tell each other what they change. It is apart from the table,
 * so that it outlasts a `sacache share clear` and serves members that cannot map the table.
 *
 * All is ordered by one logical clock. A binding notes the tick at which it was checked, and a
 * change takes a later one.
 */
#ifndef SACACHE_STORE_CHANGE_COUNTERS_H
#define SACACHE_STORE_CHANGE_COUNTERS_H

#include "cache/hash.h"
#include "record/segment.h"

#include <stdatomic.h>

/* These tell a process's descendants where unnamed counters are, and when their run began. */
#define CHANGE_COUNTERS_VARIABLE "_SACACHE_GENERATIONS"
#define RUN_START_VARIABLE "_SACACHE_RUN"

/* Before a table's name. Raise the number with any change to the struct, or to its meaning. */
#define CHANGE_COUNTERS_STEM ".changes-"
#define CHANGE_COUNTERS_PREFIX CHANGE_COUNTERS_STEM "1-"

enum {
    CHANGE_LINES = 1 << 15,
    WATCHES_PER_LINE = 7,
    HOLDS_MAX = 1 << 14,
    PROCESS_SLOTS = 1 << 13,
    TALLY_SLOTS = 1 << 12,
};

/* See invalidation.c. */
struct change_line {
    _Atomic uint64_t coarse;
    _Atomic uint64_t watches[WATCHES_PER_LINE];
};

struct hold_slot {
    _Atomic uint64_t owner; /* 0 if it is free */
    _Atomic uint64_t dependency;
};

/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): it keeps writers off readers' line */
struct change_counters {
    struct segment identity;      /* its ticket tells these counters from any others */
    _Atomic uint64_t in_use;      /* some member has stable folders */
    _Atomic uint64_t devices;     /* filters of the mounts that hold those: see filter_bit */
    _Atomic uint64_t origins;     /* which outlast a remount */
    _Atomic uint64_t doubted;     /* no check before this tick counts */
    _Atomic uint64_t discredited; /* nor do contents from before this one */
    _Atomic uint64_t latest;      /* nothing that is watched has changed or been held since */

    _Alignas(64) _Atomic uint64_t clock;
    _Atomic uint64_t boot;      /* of counters on a disk */
    _Atomic uint32_t holds_end; /* no slot from here on has been used */
    _Atomic uint32_t holds_refused;

    _Alignas(4096) struct change_line lines[CHANGE_LINES];
    struct hold_slot holds[HOLDS_MAX];
    _Atomic uint32_t hold_filter[HOLDS_MAX]; /* by dependency, and never too low */
    _Atomic uint64_t members[PROCESS_SLOTS];
    _Atomic uint64_t spawned[PROCESS_SLOTS];
    _Atomic uint64_t tallies[TALLY_SLOTS];
};

/* Nothing here changes errno or keeps a descriptor. Each returns NULL on failure. */

/* Those of the table `name` in `folder`. */
struct change_counters *change_counters_open(int folder, const char *name, bool create);

/* Unless a process has them. `file` begins with the prefix. */
void change_counters_remove(int folder, const char *file);

/* Unnamed ones, which end with the last process that has them. `ticket` may be NULL. */
struct change_counters *change_counters_join_or_create(const char *ticket);

/* After a loss of power the table may hold later ticks than the clock does. */
void change_counters_note_boot(struct change_counters *counters, uint64_t boot);

/* Never 0, and later than any before. */
static inline uint64_t change_counters_tick(struct change_counters *counters)
{
    return ++counters->clock;
}

static inline uint64_t filter_bit(uint64_t member)
{
    return UINT64_C(1) << hash_mix(member) % 64;
}

/* Counts, roughly, how often any member has added to this well-mixed key. */
unsigned change_counters_tally(struct change_counters *counters, uint64_t key, bool adds);

#endif
