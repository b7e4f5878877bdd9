/* Runs the command under the profiler. */
#ifndef SACACHE_CLI_SUGGEST_FIRST_RUN_H
#define SACACHE_CLI_SUGGEST_FIRST_RUN_H

#include "analysis/profile/measurement.h"
#include "cli/run/child.h"

/* `ttl` is the SACACHE_TTL to predict for. */
struct measurement first_run_measure(char **command, uint64_t ttl, struct ending *ending);

#endif
