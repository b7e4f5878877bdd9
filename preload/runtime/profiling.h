/*
 * The observe-only mode of `sacache suggest`. The program gets the result of the real call, which
 * is timed. Then the call is rehearsed: the library decides as usual, with every hit one to verify,
 * and a hit is credited with that time. It decides twice: for the groups, in the process's own
 * table; and as if every network or FUSE mount were a stable folder, in one table for the run.
 *
 *     struct profiled_call call = profiling_begin();
 *     result = real(...);
 *     if (profiling_stop(&call)) {
 *         the rehearsal, which writes nothing of the caller's
 *         profiling_end(&call, &profile->file_time);
 *     }
 *
 * All is safe in a signal handler. A race at worst miscounts a call.
 */
#ifndef SACACHE_RUNTIME_PROFILING_H
#define SACACHE_RUNTIME_PROFILING_H

#include "record/options.h"
#include "record/profile.h"

/* NULL unless the mode is on. */
__attribute__((visibility("hidden"))) extern struct profile *profile;

static inline bool profiling_is_on(void)
{
    return __builtin_expect(profile != NULL, false);
}

/* At start-up. If the mode is on, its own settings replace all the user's, and it returns true. */
bool profiling_start(struct options *options, struct text *error);

/* The run's table, or the process's own if that is out of reach. */
struct sacache *profiling_join_table(void);

struct profiling_thread {
    int64_t time;         /* of the real call that is being rehearsed, or 0 */
    int64_t group_saving; /* by that call */
    bool is_suspended;    /* in a lookup of a user or a host, whose time includes its files' */
};

extern THREAD_LOCAL struct profiling_thread profiling_thread;

struct profiled_call {
    int64_t began; /* 0 if the call is not measured */
    int64_t ended;
    int error;
};

struct profiled_call profiling_begin(void);
bool profiling_stop(struct profiled_call *call);

/* Adds the call's time to `total`, unless that is NULL, and puts its errno back. */
void profiling_end(const struct profiled_call *call, _Atomic int64_t *total);

/* In a rehearsal: the call would have been a hit of that cost. */
void profiling_note_hit(struct repeats *repeats, int64_t cost);
void profiling_note_group_hit(enum catalog_group group, int64_t cost);

#endif
