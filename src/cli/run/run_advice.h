/* What to change about a run, by the time at stake. */
#ifndef SACACHE_CLI_RUN_RUN_ADVICE_H
#define SACACHE_CLI_RUN_RUN_ADVICE_H

#include "cli/run/finished_run.h"

struct run_advice_item {
    double seconds; /* infinite for a fault, 0 where nothing tells */
    char *text;
    char *code; /* a setting or a command, or NULL */
};

struct run_advice {
    struct run_advice_item *items; /* the most time first */
    size_t count;
};

struct run_advice run_advice_for(const struct finished_run *run);
void run_advice_release(struct run_advice *advice);

#endif
