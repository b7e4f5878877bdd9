/* Adds up logs by function and by kind of table, and sorts the sums. */
#include "analysis/logs/merge.h"

#include "record/log_format.h"
#include "util/fail.h"

#include <stdlib.h>
#include <string.h>

static void add(uint64_t *sum, uint64_t amount)
{
    if (amount > INT64_MAX - *sum) {
        fail("the counts in these logs are too large to add up");
    }
    *sum += amount;
}

static void add_each(uint64_t *sums, const uint64_t *amounts, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        add(&sums[i], amounts[i]);
    }
}

static int most_first(uint64_t left, uint64_t right)
{
    return (left < right) - (left > right);
}

static struct reason *find_reason(const struct function_counts *function, const char *name)
{
    for (size_t i = 0; i < function->reason_count; i++) {
        if (strcmp(function->reasons[i].name, name) == 0) {
            return &function->reasons[i];
        }
    }
    return NULL;
}

uint64_t function_reason_calls(const struct function_counts *function, const char *name)
{
    const struct reason *reason = find_reason(function, name);
    return reason ? reason->calls : 0;
}

uint64_t function_bypassed_calls(const struct function_counts *function)
{
    uint64_t cached = function->hits + function->misses;
    return function->calls > cached ? function->calls - cached : 0;
}

static void add_reason(struct function_counts *sum, const struct reason *reason)
{
    struct reason *known = find_reason(sum, reason->name);
    if (known) {
        add(&known->calls, reason->calls);
        known->seconds += reason->seconds;
    } else if (reason->calls) {
        sum->reasons = must_resize(sum->reasons, sum->reason_count + 1, sizeof *sum->reasons);
        sum->reasons[sum->reason_count++] =
            (struct reason){must_format("%s", reason->name), reason->calls, reason->seconds};
    }
}

static void add_function(struct function_counts *sum, const struct function_counts *function)
{
    sum->found |= function->found;
    add(&sum->calls, function->calls);
    add(&sum->hits, function->hits);
    add(&sum->misses, function->misses);
    for (size_t i = 0; i < function->reason_count; i++) {
        add_reason(sum, &function->reasons[i]);
    }
}

static struct function_counts *function_of(struct merged *merged, const char *name)
{
    for (size_t i = 0; i < merged->function_count; i++) {
        if (strcmp(merged->functions[i].name, name) == 0) {
            return &merged->functions[i];
        }
    }
    merged->functions =
        must_resize(merged->functions, merged->function_count + 1, sizeof *merged->functions);
    struct function_counts *function = &merged->functions[merged->function_count++];
    *function = (struct function_counts){.name = must_format("%s", name)};
    return function;
}

static struct function_counts *all_of(struct merged *merged)
{
    merged->all = merged->all ? merged->all : must_allocate(1, sizeof *merged->all);
    return merged->all;
}

void merged_add_calls(struct merged *merged, const struct function_counts *function)
{
    add_function(function_of(merged, function->name), function);
    add_function(all_of(merged), function);
}

static bool is_of_kind(const struct log *log, const struct table_kind *kind)
{
    const struct sacache_config *left = &log->config;
    const struct sacache_config *right = &kind->config;
    return log->policy == kind->policy && log->shared == kind->shared &&
           left->entries == right->entries && left->ways == right->ways &&
           left->entry_size == right->entry_size && left->rehash == right->rehash &&
           left->rehash_period == right->rehash_period;
}

static struct table_kind *table_kind_of(struct merged *merged, const struct log *log)
{
    for (size_t i = 0; i < merged->table_kind_count; i++) {
        if (is_of_kind(log, &merged->table_kinds[i])) {
            return &merged->table_kinds[i];
        }
    }
    merged->table_kinds =
        must_resize(merged->table_kinds, merged->table_kind_count + 1, sizeof *merged->table_kinds);
    struct table_kind *kind = &merged->table_kinds[merged->table_kind_count++];
    *kind = (struct table_kind){
        .config = log->config,
        .policy = log->policy,
        .shared = log->shared,
        .set_count = log->set_count,
        .ranges = must_allocate(log_range_count(log->set_count), sizeof *kind->ranges),
        .range_count = log_range_count(log->set_count),
        .sets_per_range = log_sets_per_range(log->set_count),
    };
    return kind;
}

static void add_sets(struct table_kind *kind, const struct log *log)
{
    const struct set_rows *all = log->ranges.count ? &log->ranges : &log->sets;
    for (const struct set_row *row = all->rows; row < all->rows + all->count; row++) {
        add_each(kind->ranges[row->set / kind->sets_per_range].of, row->counts.of, SET_COUNTS);
    }
    for (size_t i = 0; kind->sets_per_range > 1 && i < log->sets.count; i++) {
        if (log->sets.rows[i].counts.of[COUNT_CONFLICT]) {
            set_rows_add(&kind->worst, &log->sets.rows[i]);
        }
    }
}

static void add_log(struct merged *merged, const struct log *log)
{
    merged->unfinished_count += !log->final;
    add_each(merged->totals, log->totals, TOTAL_COUNTS);
    for (size_t i = 0; i < log->function_count; i++) {
        merged_add_calls(merged, &log->functions[i]);
    }
    struct table_kind *kind = table_kind_of(merged, log);
    kind->process_count++;
    kind->seeds_differ |= kind->config.seed != log->config.seed;
    add_each(kind->totals, log->totals, TOTAL_COUNTS);
    kind->outgrew_memory |= log->outgrew_memory;
    add_sets(kind, log);
}

static uint64_t count_calls(const struct log *log)
{
    uint64_t calls = 0;
    for (size_t i = 0; i < log->function_count; i++) {
        add(&calls, log->functions[i].calls);
    }
    return calls;
}

static int by_activity(const void *left_log, const void *right_log)
{
    const struct log *left = left_log;
    const struct log *right = right_log;
    int order = most_first(count_calls(left), count_calls(right));
    order = order ? order : most_first(left->final, right->final);
    return order ? order : strcmp(left->path, right->path);
}

static int by_writer(const void *left, const void *right)
{
    int order = strcmp(((const struct log *)left)->writer, ((const struct log *)right)->writer);
    return order ? order : by_activity(left, right);
}

static int by_host(const void *left, const void *right)
{
    return strcmp(((const struct log *)left)->host, ((const struct log *)right)->host);
}

/* Counts only grow, so of one writer's logs the busiest is the latest. */
static void drop_repeats(struct merged *merged)
{
    qsort(merged->logs, merged->log_count, sizeof *merged->logs, by_writer);
    size_t kept = 0;
    for (size_t i = 0; i < merged->log_count; i++) {
        if (kept > 0 && strcmp(merged->logs[kept - 1].writer, merged->logs[i].writer) == 0) {
            log_release(&merged->logs[i]);
        } else {
            merged->logs[kept++] = merged->logs[i];
        }
    }
    merged->repeated_count = merged->log_count - kept;
    merged->log_count = kept;
}

static void count_hosts(struct merged *merged)
{
    qsort(merged->logs, merged->log_count, sizeof *merged->logs, by_host);
    for (size_t i = 0; i < merged->log_count; i++) {
        merged->host_count += i == 0 || by_host(&merged->logs[i - 1], &merged->logs[i]) != 0;
    }
}

static int by_set(const void *left, const void *right)
{
    return most_first(((const struct set_row *)right)->set, ((const struct set_row *)left)->set);
}

static int by_conflict(const void *left, const void *right)
{
    int order = most_first(((const struct set_row *)left)->counts.of[COUNT_CONFLICT],
                           ((const struct set_row *)right)->counts.of[COUNT_CONFLICT]);
    return order ? order : by_set(left, right);
}

/* Where ranges hold several sets, `worst` already has those that the logs give by themselves. */
static void find_worst_sets(struct table_kind *kind)
{
    for (size_t set = 0; kind->sets_per_range == 1 && set < kind->set_count; set++) {
        if (kind->ranges[set].of[COUNT_CONFLICT]) {
            set_rows_add(&kind->worst, &(struct set_row){set, kind->ranges[set]});
        }
    }
    struct set_row *rows = kind->worst.rows;
    if (!rows) {
        return;
    }
    qsort(rows, kind->worst.count, sizeof *rows, by_set);
    size_t kept = 0;
    for (size_t i = 0; i < kind->worst.count; i++) {
        if (kept > 0 && rows[kept - 1].set == rows[i].set) {
            add_each(rows[kept - 1].counts.of, rows[i].counts.of, SET_COUNTS);
        } else {
            rows[kept++] = rows[i];
        }
    }
    qsort(rows, kept, sizeof *rows, by_conflict);
    kind->worst.count = kept < WORST_SETS_MAX ? kept : WORST_SETS_MAX;
}

static int by_time_or_calls(const void *left_reason, const void *right_reason)
{
    const struct reason *left = left_reason;
    const struct reason *right = right_reason;
    int order = (left->seconds < right->seconds) - (left->seconds > right->seconds);
    order = order ? order : most_first(left->calls, right->calls);
    return order ? order : strcmp(left->name, right->name);
}

static int by_function_calls(const void *left_function, const void *right_function)
{
    const struct function_counts *left = left_function;
    const struct function_counts *right = right_function;
    int order = most_first(left->calls, right->calls);
    return order ? order : strcmp(left->name, right->name);
}

static void sort_functions(struct function_counts *functions, size_t count)
{
    if (count > 0) {
        qsort(functions, count, sizeof *functions, by_function_calls);
    }
    for (size_t i = 0; i < count; i++) {
        if (functions[i].reasons) {
            qsort(functions[i].reasons, functions[i].reason_count, sizeof(struct reason),
                  by_time_or_calls);
        }
    }
}

void merged_add(struct merged *merged, const struct log *log)
{
    merged->logs = must_resize(merged->logs, merged->log_count + 1, sizeof *merged->logs);
    merged->logs[merged->log_count++] = *log;
}

void merged_finish(struct merged *merged)
{
    if (merged->log_count > 0) {
        drop_repeats(merged);
        count_hosts(merged);
        qsort(merged->logs, merged->log_count, sizeof *merged->logs, by_activity);
    }
    for (size_t i = 0; i < merged->log_count; i++) {
        add_log(merged, &merged->logs[i]);
    }
    for (size_t i = 0; i < merged->table_kind_count; i++) {
        find_worst_sets(&merged->table_kinds[i]);
    }
    sort_functions(merged->functions, merged->function_count);
    sort_functions(all_of(merged), 1);
}
