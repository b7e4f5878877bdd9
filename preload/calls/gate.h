/* Joins a binding to its account of the admission policy, and sends its calls where that says. */
#ifndef SACACHE_CALLS_GATE_H
#define SACACHE_CALLS_GATE_H

#include "calls/binding.h"

/* A new binding's server. It opens the account, so that one that is never called costs nothing. */
call_server gate_serve_first;

/* After the account may have changed its mind. */
void gate_follow(struct binding *binding);

/* A new thread uses the first of the pool, until it comes here. */
struct countdown *gate_own_countdown(const struct binding *binding);

static inline struct countdown *gate_countdown(const struct binding *binding)
{
    return &binding_countdowns[binding->countdown_index];
}

#endif
