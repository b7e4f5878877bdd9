/* The agent's threads, which take turns with the files in the backlog. */
#ifndef SACACHE_AGENT_WORKERS_H
#define SACACHE_AGENT_WORKERS_H

#include "agent/job.h"

/* In memory that the launcher and its agent share. */
struct orders {
    atomic_bool is_serving;
    _Atomic int64_t deadline; /* by backlog_now; 0 until the command has ended */
};

/* Returns once there is a deadline and nothing left to do. Other threads may still be running. */
void workers_run(struct store *store, struct backlog *backlog, const struct orders *orders);

#endif
