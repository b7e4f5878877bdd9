/*
 * Follows a path as the kernel does, to learn whether answers about it may be kept. Its spelling
 * does not tell: /dev/stdin leads through /proc, and a link may lead into an excluded folder.
 * Nothing is kept of a path that touches a network mount, whose client has a cache of its own.
 */
#ifndef SACACHE_PATHS_ROUTE_H
#define SACACHE_PATHS_ROUTE_H

#include "record/counters.h"

#include <stdbool.h>
#include <stdint.h>

struct route_request {
    int folder;
    const char *path; /* shorter than PATH_MAX */
    bool follows;     /* a link at its end */
    uint64_t period;
    uint64_t version; /* a digest of all else that the path's meaning depends on */
    unsigned system_calls;
};

/* OUTCOME_MISS, or the reason to keep nothing. Keeps errno, and adds to `system_calls`. */
enum outcome route_judge(struct route_request *request);

/* Whether a lookup that ends with this error will end so again, if nothing changes. */
bool route_error_lasts(int error);

#endif
