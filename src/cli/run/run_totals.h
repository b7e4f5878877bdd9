/* The counters of a run (record/run_counters.h), as the launcher makes them and adds them up. */
#ifndef SACACHE_CLI_RUN_RUN_TOTALS_H
#define SACACHE_CLI_RUN_RUN_TOTALS_H

#include "analysis/logs/merge.h"
#include "cli/run/estimate.h"

struct run_totals {
    struct merged calls; /* by function, with the time of each reason; it has no logs */
    struct time_estimate estimate;
    uint64_t programs;
    uint64_t processes;
    uint64_t still_running;
    uint64_t out_of_reach;
    char outsiders[200];         /* programs that members started, and that were none */
    uint64_t libraries_to_serve; /* 0 unless several programs loaded some */
    uint64_t evictions;
    bool met_server;
};

/* Makes them, and tells the command by our environment. NULL, with a warning, if it cannot. */
struct run_counters *run_totals_prepare(void);

/* `verified` is the share of the hits that made the real call too. Release `calls` afterwards. */
struct run_totals run_totals_read(const struct run_counters *counters, double verified);

#endif
