#include "cli/report/compose.h"

#include "cli/display.h"
#include "cli/html/heat_map.h"
#include "cli/html/page.h"
#include "cli/report/advice.h"
#include "cli/report/charts.h"
#include "cli/report/medium.h"
#include "record/counters.h"
#include "record/options.h"
#include "record/utf8.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum {
    PROCESSES_SHOWN = 10,
    COMMAND_SHOWN = 60, /* bytes */
    SUMMARY_FUNCTIONS_SHOWN = 12,
};

static const char *plural(uint64_t count, const char *one, const char *many)
{
    return count == 1 ? one : many;
}

static char *shorten(const char *text)
{
    size_t length = strnlen(text, COMMAND_SHOWN);
    while (utf8_is_continuation(text[length])) {
        length--; /* to the start of a character */
    }
    return must_format("%.*s%s", (int)length, text, text[length] ? "..." : "");
}

static void print_hit_ratio(FILE *out, const struct merged *merged)
{
    const struct function_counts *all = merged->all;
    fprintf(out, "%s of %s %s hit the cache", display_count(all->hits).text,
            display_count(all->calls).text, plural(all->calls, "call", "calls"));
    if (all->calls) {
        fprintf(out, " (%s)", display_percent(all->hits, all->calls).text);
    }
    if (merged->log_count > 1) {
        fprintf(out, ", in %s processes", display_count(merged->log_count).text);
    }
    fputc('\n', out);
}

static void write_caveats(const struct medium *medium, const struct merged *merged)
{
    if (merged->unfinished_count) {
        medium_paragraph(medium, "%zu %s still running or killed, so the latest calls are missing.",
                         merged->unfinished_count,
                         plural(merged->unfinished_count, "process was", "processes were"));
    }
    if (merged->repeated_count) {
        medium_paragraph(medium, "%zu %s left out as a copy or an earlier state of another.",
                         merged->repeated_count,
                         plural(merged->repeated_count, "log was", "logs were each"));
    }
}

static void write_origin(const struct medium *medium, const struct merged *merged)
{
    const struct log *log = &merged->logs[0];
    char *command = shorten(log->command);
    if (merged->log_count == 1) {
        medium_paragraph(medium, "Process %" PRIu64 "%s%s: %s", log->pid, *log->host ? " on " : "",
                         log->host, command);
    } else {
        medium_paragraph(medium, "%s processes on %zu %s, the busiest being: %s",
                         display_count(merged->log_count).text, merged->host_count,
                         plural(merged->host_count, "host", "hosts"), command);
    }
    free(command);
    write_caveats(medium, merged);
}

static void write_functions(const struct medium *medium, const struct merged *merged, size_t limit)
{
    static const struct column columns[] = {{"function", false},
                                            {"calls", true},
                                            {"hits", true},
                                            {"misses", true},
                                            {"uncached", true},
                                            {"hit ratio", true},
                                            {0}};
    struct table table = table_create(columns);
    for (size_t i = 0; i < merged->function_count && i < limit; i++) {
        const struct function_counts *function = &merged->functions[i];
        table_add(&table, "%s", function->name);
        table_add_count(&table, function->calls);
        table_add_count(&table, function->hits);
        table_add_count(&table, function->misses);
        table_add_count(&table, function_uncached_calls(function));
        table_add(&table, "%s", display_percent(function->hits, function->calls).text);
    }
    medium_table(medium, &table);
    if (merged->function_count > limit) {
        medium_paragraph(medium, "and %zu more", merged->function_count - limit);
    }
}

static const char *explain(const char *reason_name)
{
    for (enum outcome reason = BYPASS_FIRST; reason < OUTCOME_COUNT; reason++) {
        if (strcmp(reason_name, bypass_name(reason)) == 0) {
            return bypass_explanation(reason);
        }
    }
    return reason_name;
}

static void write_reasons(const struct medium *medium, const struct function_counts *all)
{
    static const struct column columns[] = {{"calls", true}, {"reason", false}, {0}};
    if (all->reason_count == 0) {
        return;
    }
    struct table table = table_create(columns);
    for (size_t i = 0; i < all->reason_count; i++) {
        table_add_count(&table, all->reasons[i].calls);
        table_add(&table, "%s", explain(all->reasons[i].name));
    }
    medium_heading(medium, "Why calls went uncached");
    medium_table(medium, &table);
}

static void write_settings(const struct medium *medium, const struct cohort *cohort)
{
    const struct sacache_config *config = &cohort->config;
    char bytes[256];
    struct text text = TEXT_OVER(bytes);
    text_add(&text, "%s entries", display_count(config->entries).text);
    if (config->entry_size) {
        text_add(&text, " of up to %s", display_bytes(config->entry_size).text);
    }
    text_add(&text, ", in %s %s of %" PRIu32 " %s. Rehashing is %s",
             display_count(cohort->set_count).text, plural(cohort->set_count, "set", "sets"),
             config->ways, plural(config->ways, "way", "ways"),
             options_rehash_name(config->rehash));
    if (config->rehash != SACACHE_REHASH_OFF) {
        text_add(&text, ", every %s misses", display_count(config->rehash_period).text);
    }
    medium_paragraph(medium, "%s.", bytes);
}

static void add_share(struct table *table, const char *label, uint64_t count, uint64_t requests)
{
    table_add(table, "%s", label);
    table_add_count(table, count);
    table_add(table, "%s", requests ? display_percent(count, requests).text : "");
}

static void write_totals(const struct medium *medium, const uint64_t *totals)
{
    static const struct column columns[] = {
        {"", false}, {"count", true}, {"of requests", true}, {0}};
    struct table table = table_create(columns);
    uint64_t requests = totals[COUNT_REQUESTS];
    add_share(&table, "requests", requests, 0);
    add_share(&table, "hits", totals[COUNT_HITS], requests);
    add_share(&table, "misses", totals[COUNT_MISSES], requests);
    add_share(&table, "misses of a full LRU", totals[COUNT_FULL_LRU_MISSES], requests);
    add_share(&table, "conflict misses", totals[COUNT_CONFLICT], requests);
    add_share(&table, "evictions", totals[COUNT_EVICTIONS], 0);
    add_share(&table, "rehashes", totals[COUNT_REHASHES], 0);
    medium_table(medium, &table);
}

static void draw_heat_map(FILE *out, const struct cohort *cohort)
{
    uint64_t *values = must_allocate(cohort->set_count, sizeof *values);
    for (size_t i = 0; i < cohort->set_count; i++) {
        values[i] = cohort->sets[i].of[COUNT_CONFLICT];
    }
    heat_map_write(out, &(struct heat_map){"Conflict misses by set", "set", "conflict misses",
                                           values, cohort->set_count});
    free(values);
}

static void write_worst_sets(const struct medium *medium, const struct cohort *cohort)
{
    static const struct column columns[] = {{"set", true},       {"requests", true},
                                            {"misses", true},    {"conflict", true},
                                            {"evictions", true}, {0}};
    medium_heading(medium, "The worst sets");
    if (cohort->worst_count == 0) {
        medium_paragraph(medium, "No set had a conflict miss.");
        return;
    }
    struct table table = table_create(columns);
    for (size_t i = 0; i < cohort->worst_count; i++) {
        table_add(&table, "%zu", cohort->worst[i]);
        for (enum count count = 0; count < SET_COUNTS; count++) {
            table_add_count(&table, cohort->sets[cohort->worst[i]].of[count]);
        }
    }
    medium_table(medium, &table);
    if (cohort->seeds_differ) {
        medium_paragraph(medium, "The processes had different seeds, so a row adds up unrelated "
                                 "sets of the same number.");
    }
}

static void write_cohort(const struct medium *medium, const struct merged *merged, size_t index)
{
    const struct cohort *cohort = &merged->cohorts[index];
    char *heading =
        must_format("Table %zu of %zu, used by %zu %s", index + 1, merged->cohort_count,
                    cohort->process_count, plural(cohort->process_count, "process", "processes"));
    medium_heading(medium, merged->cohort_count == 1 ? "The table" : heading);
    free(heading);
    write_settings(medium, cohort);
    if (medium->is_page) {
        draw_heat_map(medium->out, cohort);
    }
    write_totals(medium, cohort->totals);
    if (cohort->totals[COUNT_FULL_LRU_MISSES]) {
        medium_paragraph(medium,
                         "That is %.2f times the misses of a fully associative LRU of the same "
                         "size. A conflict miss is one that it would have hit.",
                         (double)cohort->totals[COUNT_MISSES] /
                             (double)cohort->totals[COUNT_FULL_LRU_MISSES]);
    }
    write_worst_sets(medium, cohort);
}

static void write_processes(const struct medium *medium, const struct merged *merged)
{
    static const struct column columns[] = {{"host", false},
                                            {"pid", true},
                                            {"requests", true},
                                            {"hit ratio", true},
                                            {"conflict", true},
                                            {"command", false},
                                            {0}};
    struct table table = table_create(columns);
    for (size_t i = 0; i < merged->log_count && i < PROCESSES_SHOWN; i++) {
        const struct log *log = &merged->logs[i];
        char *command = shorten(log->command);
        table_add(&table, "%s", log->host);
        table_add(&table, "%" PRIu64, log->pid);
        table_add_count(&table, log->totals[COUNT_REQUESTS]);
        table_add(&table, "%s",
                  display_percent(log->totals[COUNT_HITS], log->totals[COUNT_REQUESTS]).text);
        table_add_count(&table, log->totals[COUNT_CONFLICT]);
        table_add(&table, "%s", command);
        free(command);
    }
    medium_heading(medium, "The busiest processes");
    medium_table(medium, &table);
}

static void write_advice(const struct medium *medium, const struct merged *merged,
                         bool even_if_none)
{
    struct advice advice = advice_for(merged);
    if (advice.count || even_if_none) {
        medium_heading(medium, "What to change");
    }
    for (size_t i = 0; i < advice.count; i++) {
        medium_paragraph(medium, "%s", advice.items[i].text);
        if (advice.items[i].setting) {
            medium_code(medium, advice.items[i].setting);
        }
    }
    if (advice.count == 0 && even_if_none) {
        medium_paragraph(medium, "Nothing: no other size or number of ways would gain much.");
    }
    advice_release(&advice);
}

static void write_body(const struct medium *medium, const struct merged *merged)
{
    for (size_t i = 0; i < merged->cohort_count; i++) {
        write_cohort(medium, merged, i);
    }
    if (merged->function_count) {
        medium_heading(medium, "Calls by function");
        write_functions(medium, merged, SIZE_MAX);
    }
    write_reasons(medium, merged->all);
    if (merged->log_count > 1) {
        write_processes(medium, merged);
    }
}

void compose_summary(FILE *out, const struct merged *merged)
{
    const struct medium medium = {out, false};
    const uint64_t *totals = merged->totals;
    fputs("\nsacache: ", out);
    print_hit_ratio(out, merged);
    write_caveats(&medium, merged);
    if (merged->function_count) {
        write_functions(&medium, merged, SUMMARY_FUNCTIONS_SHOWN);
    }
    if (totals[COUNT_REQUESTS]) {
        medium_paragraph(&medium, "Misses in the table: %s (conflict: %s; a full LRU: %s)",
                         display_count(totals[COUNT_MISSES]).text,
                         display_count(totals[COUNT_CONFLICT]).text,
                         display_count(totals[COUNT_FULL_LRU_MISSES]).text);
    }
    write_reasons(&medium, merged->all);
    write_advice(&medium, merged, false);
}

void compose_text(FILE *out, const struct merged *merged)
{
    const struct medium medium = {out, false};
    print_hit_ratio(out, merged);
    write_origin(&medium, merged);
    write_body(&medium, merged);
    write_advice(&medium, merged, true);
}

void compose_page(FILE *out, const struct merged *merged, const char *trace)
{
    const struct medium medium = {out, true};
    const uint64_t *totals = merged->totals;
    page_begin(out, "sacache report");
    write_origin(&medium, merged);
    page_figure(out, display_percent(merged->all->hits, merged->all->calls).text, "of calls hit");
    page_figure(out, display_count(totals[COUNT_MISSES]).text, "misses");
    page_figure(out, display_count(totals[COUNT_CONFLICT]).text, "conflict misses");
    page_figure(out, display_count(totals[COUNT_FULL_LRU_MISSES]).text, "misses of a full LRU");
    write_advice(&medium, merged, true);
    write_body(&medium, merged);
    if (trace) {
        charts_write(out, trace);
    } else {
        page_heading(out, "Other ways and sizes");
        page_paragraph(out,
                       "Give --trace FILE to both 'sacache run' and 'sacache report', and this "
                       "page also charts the misses against the ways, and the miss-ratio curve.");
    }
    page_end(out);
}
