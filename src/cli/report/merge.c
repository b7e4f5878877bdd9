#include "cli/report/merge.h"

#include "cli/fail.h"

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

uint64_t function_uncached_calls(const struct function_counts *function)
{
    uint64_t cached = function->hits + function->misses;
    return function->calls > cached ? function->calls - cached : 0;
}

static void add_reason(struct function_counts *sum, const struct reason *reason)
{
    struct reason *known = find_reason(sum, reason->name);
    if (known) {
        add(&known->calls, reason->calls);
    } else if (reason->calls) {
        sum->reasons = must_resize(sum->reasons, sum->reason_count + 1, sizeof *sum->reasons);
        sum->reasons[sum->reason_count++] =
            (struct reason){must_format("%s", reason->name), reason->calls};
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

static bool same_table(const struct sacache_config *left, const struct sacache_config *right)
{
    return left->entries == right->entries && left->ways == right->ways &&
           left->entry_size == right->entry_size && left->rehash == right->rehash &&
           left->rehash_period == right->rehash_period;
}

static struct cohort *cohort_of(struct merged *merged, const struct log *log)
{
    for (size_t i = 0; i < merged->cohort_count; i++) {
        if (same_table(&merged->cohorts[i].config, &log->config)) {
            return &merged->cohorts[i];
        }
    }
    merged->cohorts =
        must_resize(merged->cohorts, merged->cohort_count + 1, sizeof *merged->cohorts);
    struct cohort *cohort = &merged->cohorts[merged->cohort_count++];
    *cohort = (struct cohort){
        .config = log->config,
        .sets = must_allocate(log->set_count, sizeof *cohort->sets),
        .set_count = log->set_count,
    };
    return cohort;
}

static void add_log(struct merged *merged, const struct log *log)
{
    merged->unfinished_count += !log->final;
    add_each(merged->totals, log->totals, TOTAL_COUNTS);
    for (size_t i = 0; i < log->function_count; i++) {
        add_function(function_of(merged, log->functions[i].name), &log->functions[i]);
        add_function(merged->all, &log->functions[i]);
    }
    struct cohort *cohort = cohort_of(merged, log);
    cohort->process_count++;
    cohort->seeds_differ |= cohort->config.seed != log->config.seed;
    add_each(cohort->totals, log->totals, TOTAL_COUNTS);
    for (size_t i = 0; i < log->set_count; i++) {
        add_each(cohort->sets[i].of, log->sets[i].of, SET_COUNTS);
    }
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

static void find_worst_sets(struct cohort *cohort)
{
    for (size_t set = 0; set < cohort->set_count; set++) {
        uint64_t conflict = cohort->sets[set].of[COUNT_CONFLICT];
        size_t at = cohort->worst_count;
        while (at > 0 && cohort->sets[cohort->worst[at - 1]].of[COUNT_CONFLICT] < conflict) {
            at--;
        }
        if (conflict > 0 && at < WORST_SETS_MAX) {
            cohort->worst_count += cohort->worst_count < WORST_SETS_MAX;
            memmove(&cohort->worst[at + 1], &cohort->worst[at],
                    (cohort->worst_count - at - 1) * sizeof *cohort->worst);
            cohort->worst[at] = set;
        }
    }
}

static int by_reason_calls(const void *left_reason, const void *right_reason)
{
    const struct reason *left = left_reason;
    const struct reason *right = right_reason;
    int order = most_first(left->calls, right->calls);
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
                  by_reason_calls);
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
    merged->all = must_allocate(1, sizeof *merged->all);
    if (merged->log_count > 0) {
        drop_repeats(merged);
        count_hosts(merged);
        qsort(merged->logs, merged->log_count, sizeof *merged->logs, by_activity);
    }
    for (size_t i = 0; i < merged->log_count; i++) {
        add_log(merged, &merged->logs[i]);
    }
    for (size_t i = 0; i < merged->cohort_count; i++) {
        find_worst_sets(&merged->cohorts[i]);
    }
    sort_functions(merged->functions, merged->function_count);
    sort_functions(merged->all, 1);
}

void merged_release(struct merged *merged)
{
    for (size_t i = 0; i < merged->log_count; i++) {
        log_release(&merged->logs[i]);
    }
    for (size_t i = 0; i < merged->cohort_count; i++) {
        free(merged->cohorts[i].sets);
    }
    function_counts_release(merged->functions, merged->function_count);
    function_counts_release(merged->all, 1);
    free(merged->cohorts);
    free(merged->logs);
}
