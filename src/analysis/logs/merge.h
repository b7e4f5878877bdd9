/* The logs of any number of processes and hosts, added up. */
#ifndef SACACHE_ANALYSIS_LOGS_MERGE_H
#define SACACHE_ANALYSIS_LOGS_MERGE_H

#include "analysis/logs/log.h"

enum {
    WORST_SETS_MAX = 10
};

/* The processes whose tables had the same settings, the seed aside. Only their sets add up. */
struct table_kind {
    struct sacache_config config;
    enum sacache_policy policy;
    bool shared;
    bool outgrew_memory;
    bool seeds_differ;
    size_t process_count;
    uint64_t totals[TOTAL_COUNTS];
    size_t set_count;
    struct set_counts *ranges; /* as in record/log_format.h: one set each, at ordinary sizes */
    size_t range_count;
    size_t sets_per_range;
    struct set_rows worst; /* the sets with the most conflict misses, most first */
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
    struct table_kind *table_kinds;
    size_t table_kind_count;
};

/* Takes over the log. */
void merged_add(struct merged *merged, const struct log *log);

/* Calls that are in no log. */
void merged_add_calls(struct merged *merged, const struct function_counts *function);
void merged_finish(struct merged *merged);

/* Calls that were bypassed for the reason of that name. */
uint64_t function_reason_calls(const struct function_counts *function, const char *name);
uint64_t function_bypassed_calls(const struct function_counts *function);

#endif
