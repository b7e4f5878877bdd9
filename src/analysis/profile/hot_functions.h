/* The exported functions of shared libraries in which a run spent its time, callees included. */
#ifndef SACACHE_ANALYSIS_PROFILE_HOT_FUNCTIONS_H
#define SACACHE_ANALYSIS_PROFILE_HOT_FUNCTIONS_H

#include "analysis/profile/elf_file.h"
#include "analysis/profile/measurement.h"
#include "analysis/profile/perf.h"

struct hot_function {
    char *name;
    char *library;
    struct elf_export definition;
    bool uses_files;   /* it was seen to read, write or look something up, so it is not pure */
    uint32_t *samples; /* their numbers, in order. Only calls that the cache can reach count */
    size_t sample_count;
    double seconds; /* of the run's threads */
};

struct hot_functions {
    struct hot_function *all; /* those that matter, the costliest first */
    size_t count;
    bool failed; /* perf could not read what it had recorded */
};

struct hot_functions hot_functions_find(const struct perf *perf, const struct measurement *run);

/* Whether most of the time of `inner` is spent in calls that `outer` is part of. */
bool hot_function_overlaps(const struct hot_function *inner, const struct hot_function *outer);

#endif
