/* Runs the command under the library, to count the candidates' repeats and compare results. */
#ifndef SACACHE_CLI_SUGGEST_SECOND_RUN_H
#define SACACHE_CLI_SUGGEST_SECOND_RUN_H

#include "analysis/profile/candidates.h"
#include "cli/run/child.h"

/* Fills in the counts. Its output is dropped, and its logs go in `folder`. */
struct ending second_run_count(char **command, struct candidates *candidates, const char *folder);

#endif
