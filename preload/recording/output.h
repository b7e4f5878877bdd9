/*
 * The file of a log or a trace. It appears whole, by a rename, under the first of NAME, NAME.PID,
 * NAME.PID.2 and so on that no other process of the run holds. No descriptor stays open.
 *
 * Callers have blocked signals (signal_mask.h) and keep other threads out. Errors are negative.
 */
#ifndef SACACHE_RECORDING_OUTPUT_H
#define SACACHE_RECORDING_OUTPUT_H

#include <limits.h>
#include <stdbool.h>

/* The paths are here because a host's stack may be small. */
struct output {
    char pattern[PATH_MAX]; /* absolute, with %p, %h and %% still in it */
    char name[PATH_MAX];    /* the pattern filled in */
    char draft[PATH_MAX];
    char candidate[PATH_MAX];
};

enum claim {
    CLAIM_ANY,
    CLAIM_FIRST,   /* take NAME, and move another process's file aside if need be */
    CLAIM_IF_NONE, /* take NAME if no other process of the run has, or else nothing */
};

void output_init(struct output *output, const char *pattern);

/* Returns the descriptor of a new private file. */
int output_begin(struct output *output);

/* Closes the draft. Gives it its name, unless `error` (positive) says that writing it failed. */
int output_finish(struct output *output, int fd, int error, enum claim claim);

/* Returns a descriptor that appends to the file which this process published. */
int output_reopen(struct output *output);

#endif
