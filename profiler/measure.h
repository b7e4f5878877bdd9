/*
 * The profiler makes every call for real, times it, and decides whether the cache would have hit.
 * It decides twice: for the groups, in the process's own table and under their rules of freshness;
 * and for a stable folder, in one table for the whole run.
 *
 * Everything is safe in a signal handler and keeps errno. Threads race on what a process knows,
 * which at worst miscounts a call.
 */
#ifndef SACACHE_PROFILER_MEASURE_H
#define SACACHE_PROFILER_MEASURE_H

#include "analysis/profile/profile.h"
#include "cache/lock.h"
#include "runtime/clock.h"
#include "runtime/real.h"

#include <errno.h>

/* NULL until start-up, and outside sacache suggest. */
extern struct profile *profile;

/* As in watch/generations.h: a result is a repeat only while those that it depends on stand. */
struct staleness {
    _Atomic uint32_t barriers;
    _Atomic uint32_t period;
    _Atomic uint32_t names;
    atomic_bool shares_memory;
    atomic_bool watches;
};

extern struct staleness staleness;

/* `period`, which also grows when the TTL runs out. */
uint32_t measure_period(int64_t now);

/* Set during a lookup of a user or a host, whose time includes that of the files that it reads. */
extern THREAD_LOCAL bool measure_suspended;

struct timing {
    int64_t began; /* 0 if the call is not measured */
    int64_t ended;
    int error;
};

static inline struct timing measure_begin(void)
{
    return (struct timing){.began =
                               profile && !measure_suspended ? clock_read(CLOCK_MONOTONIC) : 0};
}

/* After the real call. If it returns true, measure_finish must follow. */
bool measure_stop(struct timing *timing);
void measure_finish(const struct timing *timing);

/* Defines a wrapper, as WRAP does. `note` can use `timing` too. */
#define MEASURED(name, note)                                                                       \
    WRAP(                                                                                          \
        name, struct timing timing = measure_begin(), if (measure_stop(&timing)) {                 \
            note;                                                                                  \
            measure_finish(&timing);                                                               \
        })

/* Adds the call's time to `total`, which is the profile's file_time or name_time. */
void measure_count(const struct timing *timing, _Atomic int64_t *total);

/* The call would have been a hit of that cost. Returns what that saves. */
int64_t measure_repeat(const struct timing *timing, struct repeats *repeats, int64_t hit_cost);

/* The same for a call that is counted with another, as a close is with its open. */
void measure_part(const struct timing *timing, struct repeats *repeats, int64_t hit_cost);

/* Whether the call succeeded, or failed in a way that is cached. Its path is then readable. */
static inline bool measure_is_answer(const struct timing *timing, bool succeeded)
{
    int error = timing->error;
    return succeeded || error == ENOENT || error == ENOTDIR || error == EACCES || error == ELOOP;
}

#endif
