/* What `sacache run` prints once the command has ended. */
#ifndef SACACHE_CLI_RUN_SUMMARY_H
#define SACACHE_CLI_RUN_SUMMARY_H

#include "cli/arguments.h"
#include "cli/run/yield.h"

#include <sys/types.h>

struct finished_run {
    const struct arguments *arguments;
    pid_t pid;
    struct yield logs;
    bool logs_are_temporary;
    struct yield traces;
};

void summary_print(const struct finished_run *run);

#endif
