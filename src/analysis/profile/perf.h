/*
 * Samples the stacks of whatever this process starts. perf attaches to us rather than start the
 * command, which therefore keeps its parent, its signals and its exit status.
 */
#ifndef SACACHE_ANALYSIS_PROFILE_PERF_H
#define SACACHE_ANALYSIS_PROFILE_PERF_H

#include <stdbool.h>
#include <stdio.h>
#include <sys/types.h>

enum {
    PERF_PERIOD = 4000000 /* nanoseconds of a thread's own time in user code, for each sample */
};

struct perf {
    char *failure; /* why it cannot record, or NULL */
    char *data;
    pid_t pid;
    int lifeline;       /* it records until this is closed */
    bool stopped_early; /* as at the limit on its file's size */
};

/* Keeps its files in `folder`. */
struct perf perf_start(const char *folder);
void perf_stop(struct perf *perf);

/* "ADDRESS SYMBOL (FILE)" for each frame, innermost first, and an empty line after a stack. */
FILE *perf_open_stacks(const struct perf *perf);

#endif
