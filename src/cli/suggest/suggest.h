/* The two runs of `sacache suggest`, and the two forms of its findings. */
#ifndef SACACHE_CLI_SUGGEST_SUGGEST_H
#define SACACHE_CLI_SUGGEST_SUGGEST_H

#include "analysis/profile/candidates.h"
#include "analysis/profile/findings.h"
#include "analysis/profile/measurement.h"
#include "cli/run/child.h"

#include <signal.h>

/* To run the command and come back with our own environment, streams and signals as they were. */
struct launch {
    char **environment;
    int streams[3]; /* copies of the standard ones; -1 for one that was closed */
    sigset_t mask;
};

/* What is changed between these two calls holds for the command alone. */
struct launch launch_prepare(void);
struct ending launch_run(struct launch *launch, char **command);

/* Under the library, which only observes. `ttl` is the SACACHE_TTL to predict for. */
struct measurement first_run_measure(char **command, uint64_t ttl, struct ending *ending);

/* With the candidates cached, to fill in the counts. Its output is dropped, and its logs go in
 * `folder`. */
struct ending second_run_count(char **command, struct candidates *candidates, const char *folder);

void findings_print(const struct findings *findings);
void findings_print_json(const struct findings *findings);

#endif
