/* What `sacache run` knows once the command has ended. */
#ifndef SACACHE_CLI_RUN_FINISHED_RUN_H
#define SACACHE_CLI_RUN_FINISHED_RUN_H

#include "cli/arguments.h"
#include "cli/run/child.h"
#include "cli/run/run_files.h"
#include "cli/run/run_totals.h"

struct finished_run {
    const struct arguments *arguments;
    bool has_stable_folders;
    bool verifies_all;
    struct ending ending;
    bool is_counted; /* if not, `totals` is empty */
    struct run_totals totals;
    struct run_files log_files;
    struct run_files trace_files;
    bool traces_are_shared;
    struct merged logs;
};

#endif
