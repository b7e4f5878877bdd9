/* What `sacache run` prints once the command has ended. */
#ifndef SACACHE_CLI_RUN_SUMMARY_H
#define SACACHE_CLI_RUN_SUMMARY_H

#include "cli/run/finished_run.h"

/* Reads the run's logs, if it kept any, into `logs`. */
void summary_read_logs(struct finished_run *run);

void summary_print(const struct finished_run *run);

#endif
