/* One run of the command under the library, which only observes. */
#ifndef SACACHE_ANALYSIS_PROFILE_MEASUREMENT_H
#define SACACHE_ANALYSIS_PROFILE_MEASUREMENT_H

#include "record/profile.h"

#include <stdbool.h>
#include <time.h>

struct measurement {
    struct profile *profile;
    struct sacache *table; /* of the rehearsals */
    double began;          /* by the wall clock, which stamps files */
    double seconds;        /* from start to end, less the rehearsals */
    double user_seconds;   /* of all its processes */
    double parallelism;    /* how many threads were working or waiting for a call, on average */
    double user_weight;    /* what a second of user code costs its thread: more on a busy machine */
};

/* Works out the rest, once `profile`, `began` and `user_seconds` are set. */
void measurement_finish(struct measurement *run, double elapsed, double system_seconds);

/* What hits would save the threads that made those calls. It may be negative. */
double measurement_net(const struct measurement *run, const struct repeats *repeats);

/* How much sooner the run would end under the library, if its threads saved this much in all. */
double measurement_saving(const struct measurement *run, double thread_seconds);

/* Whether that much is worth a suggestion. */
bool measurement_matters(const struct measurement *run, double seconds);

enum {
    MATTERS_PERCENT = 5
};

static inline double seconds_of(int64_t nanoseconds)
{
    return (double)nanoseconds / 1e9;
}

double seconds_by(clockid_t clock);

#endif
