/* Whether the program is waiting for a server, so that the agent's own requests would slow it. */
#ifndef SACACHE_AGENT_TRAFFIC_H
#define SACACHE_AGENT_TRAFFIC_H

#include "store/copying/backlog.h"

enum {
    MILLISECOND = 1000000,
    SECOND = 1000 * MILLISECOND,
    TRAFFIC_QUIET = 50 * MILLISECOND, /* so long after its last request, it is taken to be idle */
};

/*
 * By the calls that members count, and the page faults of those who map the server's files. Once
 * the command `has_ended`, only what happens from then on counts.
 */
bool traffic_is_quiet(struct backlog *backlog, uint64_t device, bool has_ended);

/* Pages have come that the agent did not ask for. */
void traffic_note(uint64_t device);

#endif
