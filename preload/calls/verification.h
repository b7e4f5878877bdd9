/*
 * Which hits of a function with pointers make the real call too: the first few, and then ever
 * fewer. Hits that bring other bytes than the entry saw, in an output, just past an input or behind
 * a handle, are counted apart, since those are the ones that expose a wrong prototype.
 */
#ifndef SACACHE_CALLS_VERIFICATION_H
#define SACACHE_CALLS_VERIFICATION_H

#include "calls/plan.h"
#include "runtime/module.h"

enum {
    VERIFICATION_EARLY_HITS = 2048
};

/* Threads that race lose a count, and nothing worse. */
struct verification {
    uint32_t hits;
    uint32_t hits_with_other_outputs;
    uint32_t hits_with_other_neighbours;
    uint32_t real_calls;
    bool outputs_are_read;
    bool handle_is_stable; /* two calls in a row returned the same one */
};

static inline bool verification_is_automatic(const struct plan *plan)
{
    return plan->guarded && (settings.verify || !settings.verify_given);
}

static inline bool verification_is_early(const struct plan *plan)
{
    return RACY_LOAD(plan->verification->hits) < VERIFICATION_EARLY_HITS;
}

/* Counts one more hit of that kind. */
bool verification_is_due(uint32_t *hits);

/* Counts a real call. Looking behind its handles takes system calls, so in time few get that. */
bool verification_watches_handles(const struct plan *plan);

void verification_restart(const struct plan *plan);

/* Says once what the function did, and stops caching it. */
__attribute__((format(printf, 2, 3))) void verification_stop(const struct plan *plan,
                                                             const char *format, ...);

#endif
