/* The costly functions that could be cached, if their arguments recur. */
#ifndef SACACHE_ANALYSIS_PROFILE_CANDIDATES_H
#define SACACHE_ANALYSIS_PROFILE_CANDIDATES_H

#include "analysis/profile/findings.h"
#include "analysis/profile/hot_functions.h"

enum {
    CANDIDATES_MAX = 32
};

struct candidate {
    const struct hot_function *function;
    char *item; /* for SACACHE_FUNCTIONS */

    /* From the second run. */
    uint64_t calls;
    uint64_t repeats;
    uint64_t most_results; /* in any one process */
    bool disagreed;
};

struct candidates {
    struct candidate all[CANDIDATES_MAX]; /* the costliest first */
    size_t count;
};

/* Notes those whose prototype cannot be found. */
struct candidates candidates_choose(const struct hot_functions *functions,
                                    const char *header_folders, const struct measurement *run,
                                    struct findings *findings);

/* After the second run, and in place of it. */
void candidates_suggest(const struct candidates *candidates, const struct measurement *run,
                        struct findings *findings);
void candidates_note_unmeasured(const struct candidates *candidates, const char *remedy,
                                const struct measurement *run, struct findings *findings);

#endif
