/* A bar on standard error, if that is a terminal and the work takes a while. */
#ifndef SACACHE_UTIL_PROGRESS_H
#define SACACHE_UTIL_PROGRESS_H

#include <stdbool.h>
#include <stdint.h>

struct progress {
    const char *label;
    bool wanted;
    bool shown;
    double due; /* of the next drawing, in seconds */
};

struct progress progress_start(const char *label);

/* `done` and `total` are in any one unit. A total of 0 is unknown, and only the count shows. */
void progress_update(struct progress *progress, uint64_t requests, uint64_t done, uint64_t total);

/* Leaves the line blank. */
void progress_end(struct progress *progress);

#endif
