/*
 * The time that the cache saved a run, and cost it, from the counts and timings of its processes.
 */
#ifndef SACACHE_CLI_RUN_ESTIMATE_H
#define SACACHE_CLI_RUN_ESTIMATE_H

#include "record/run_counters.h"

/* Seconds, added up over threads and processes. */
struct time_estimate {
    double avoided;                /* the real calls that hits stood in for */
    double avoided_by_first_calls; /* the part that rests on calls timed cold, and so errs high */
    uint64_t timed_hits;
    uint64_t untimed_hits; /* whose real call is taken to cost what is usual */
    double hits;
    double misses; /* lookups in vain, and stores */
    double checks;
    double overhead; /* loading the library, and passing through its wrappers */
};

struct time_estimate estimate_run(const struct run_counters *counters, uint64_t calls,
                                  double verified);

/* Negative for a loss. */
double estimate_saving(const struct time_estimate *estimate);

/* The time of the real calls, of which there were `count`, that were bypassed for this reason. */
double estimate_bypasses(const struct run_function *function, enum outcome reason, uint64_t count);

#endif
