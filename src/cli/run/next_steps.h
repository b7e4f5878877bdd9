/* The commands that a summary ends with, ready to paste. */
#ifndef SACACHE_CLI_RUN_NEXT_STEPS_H
#define SACACHE_CLI_RUN_NEXT_STEPS_H

#include "cli/run/finished_run.h"

/* `sacache suggest` for the same command, to free. */
char *next_steps_suggest(const struct finished_run *run);

/* For the logs and the traces that the run has left. */
void next_steps_print(const struct finished_run *run);

#endif
