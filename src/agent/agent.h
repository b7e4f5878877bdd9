/*
 * The agent makes whole copies behind the program's own requests. It is a process of the
 * launcher's, beside the command: a thread that waits for a stalled server cannot always be killed,
 * and would keep the launcher from ending. Members are right without it, so it fails in silence.
 */
#ifndef SACACHE_AGENT_AGENT_H
#define SACACHE_AGENT_AGENT_H

#include "store/contents/store.h"

/* Before the command starts, so that its first posts are not lost. `store` may be NULL. */
void agent_prepare(struct store *store, bool outlasts_run);

/* Whether that has left anything to do. If not, the calls below do nothing. */
bool agent_is_prepared(void);

/* After the command's fork, which debuggers expect to be the first, with SIGCHLD blocked. */
void agent_start(void);

/* At each SIGCHLD. If the agent has died, another run's may take over. */
void agent_check(void);

/*
 * Ends it. With `may_delay`, and a store that outlasts the run, it first gets a bounded time for
 * what is left, which any signal that the caller has blocked cuts short.
 */
void agent_finish(bool may_delay);

#endif
