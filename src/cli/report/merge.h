/* The logs of any number of processes and hosts, added up. */
#ifndef SACACHE_CLI_REPORT_MERGE_H
#define SACACHE_CLI_REPORT_MERGE_H

#include "cli/report/log.h"

enum {
    WORST_SETS_MAX = 10
};

/* The processes whose tables had the same settings, the seed aside. Only their sets add up. */
struct cohort {
    struct sacache_config config;
    bool seeds_differ;
    size_t process_count;
    uint64_t totals[TOTAL_COUNTS];
    struct set_counts *sets;
    size_t set_count;
    size_t worst[WORST_SETS_MAX]; /* of those with conflict misses, most first */
    size_t worst_count;
};

/* Start from {0}, add the logs, then merge once. Every list is then sorted, busiest first. */
struct merged {
    struct log *logs;
    size_t log_count;
    size_t repeated_count; /* logs left out as copies or earlier states of another */
    size_t unfinished_count;
    size_t host_count;
    uint64_t totals[TOTAL_COUNTS];
    struct function_counts *all; /* one item: the sum over the functions */
    struct function_counts *functions;
    size_t function_count;
    struct cohort *cohorts;
    size_t cohort_count;
};

/* Takes over the log. */
void merged_add(struct merged *merged, const struct log *log);
void merged_finish(struct merged *merged);
void merged_release(struct merged *merged);

/* Calls that went uncached for the reason of that name. */
uint64_t function_reason_calls(const struct function_counts *function, const char *name);
uint64_t function_uncached_calls(const struct function_counts *function);

#endif
