/* Runs the command and comes back, with our own environment, streams and signals as they were. */
#ifndef SACACHE_CLI_SUGGEST_LAUNCH_H
#define SACACHE_CLI_SUGGEST_LAUNCH_H

#include "cli/run/child.h"

#include <signal.h>

struct launch {
    char **environment;
    int streams[3]; /* copies of the standard ones; -1 for one that was closed */
    sigset_t mask;
};

/* What is changed between these two calls holds for the command alone. */
struct launch launch_prepare(void);
struct ending launch_run(struct launch *launch, char **command);

#endif
