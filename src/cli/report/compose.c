/* The sections of a report, in their order. */
#include "cli/report/compose.h"

#include "analysis/logs/advice.h"
#include "cli/document.h"
#include "cli/html/heat_map.h"
#include "cli/html/page.h"
#include "cli/report/charts.h"
#include "record/counters.h"
#include "record/options.h"
#include "record/utf8.h"
#include "util/display.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum {
    PROCESSES_SHOWN = 10,
    COMMAND_SHOWN = 60, /* bytes */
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

void compose_hit_ratio(FILE *out, const struct function_counts *all, uint64_t processes)
{
    fprintf(out, "%s of %s %s hit the cache", display_count(all->hits).text,
            display_count(all->calls).text, plural(all->calls, "call", "calls"));
    if (all->calls) {
        fprintf(out, " (%s)", display_percent(all->hits, all->calls).text);
    }
    if (processes > 1) {
        fprintf(out, ", in %s processes", display_count(processes).text);
    }
    fputc('\n', out);
}

static void write_caveats(const struct document *document, const struct merged *merged)
{
    if (merged->unfinished_count) {
        document_paragraph(document,
                           "%zu %s still running or killed, so the latest calls are missing.",
                           merged->unfinished_count,
                           plural(merged->unfinished_count, "process was", "processes were"));
    }
    if (merged->repeated_count) {
        document_paragraph(document, "%zu %s left out as a copy or an earlier state of another.",
                           merged->repeated_count,
                           plural(merged->repeated_count, "log was", "logs were each"));
    }
}

static void write_origin(const struct document *document, const struct merged *merged)
{
    const struct log *log = &merged->logs[0];
    char *command = shorten(log->command);
    if (merged->log_count == 1) {
        document_paragraph(document, "Process %" PRIu64 "%s%s: %s", log->pid,
                           *log->host ? " on " : "", log->host, command);
    } else {
        document_paragraph(document, "%s processes on %zu %s, the busiest being: %s",
                           display_count(merged->log_count).text, merged->host_count,
                           plural(merged->host_count, "host", "hosts"), command);
    }
    free(command);
    write_caveats(document, merged);
}

static void write_functions(const struct document *document, const struct merged *merged)
{
    static const struct column columns[] = {{"function", false},
                                            {"calls", true},
                                            {"hits", true},
                                            {"misses", true},
                                            {"bypassed", true},
                                            {"hit ratio", true},
                                            {0}};
    struct table table = table_create(columns);
    for (size_t i = 0; i < merged->function_count; i++) {
        const struct function_counts *function = &merged->functions[i];
        table_add(&table, "%s", function->name);
        table_add_count(&table, function->calls);
        table_add_count(&table, function->hits);
        table_add_count(&table, function->misses);
        table_add_count(&table, function_bypassed_calls(function));
        table_add(&table, "%s", display_percent(function->hits, function->calls).text);
    }
    document_table(document, &table);
}

static void write_reasons(const struct document *document, const struct function_counts *all)
{
    static const struct column columns[] = {{"calls", true}, {"reason", false}, {0}};
    if (all->reason_count == 0) {
        return;
    }
    struct table table = table_create(columns);
    for (size_t i = 0; i < all->reason_count; i++) {
        table_add_count(&table, all->reasons[i].calls);
        table_add(&table, "%s", bypass_explanation_of(all->reasons[i].name));
    }
    document_heading(document, "Why calls bypassed the cache");
    document_table(document, &table);
}

static void write_settings(const struct document *document, const struct table_kind *kind)
{
    const struct sacache_config *config = &kind->config;
    char bytes[256];
    struct text text = TEXT_OVER(bytes);
    text_add(&text, "%s entries", display_count(config->entries).text);
    if (config->entry_size) {
        text_add(&text, " of up to %s", display_bytes(config->entry_size).text);
    }
    text_add(&text, ", in %s %s of %" PRIu32 " %s. Rehashing is %s",
             display_count(kind->set_count).text, plural(kind->set_count, "set", "sets"),
             config->ways, plural(config->ways, "way", "ways"),
             options_rehash_name(config->rehash));
    if (config->rehash != SACACHE_REHASH_OFF) {
        text_add(&text, ", every %s misses", display_count(config->rehash_period).text);
    }
    document_paragraph(document, "%s. The policy is %s.", bytes, options_policy_name(kind->policy));
    document_paragraph(document,
                       "It counts requests, not calls: a read makes one for each block, and a "
                       "bypassed call none.%s",
                       kind->shared ? " The full LRU saw those of all the members, in their order. "
                                      "Private tables are left out."
                                    : "");
}

static void add_share(struct table *table, const char *label, uint64_t count, uint64_t requests)
{
    table_add(table, "%s", label);
    table_add_count(table, count);
    table_add(table, "%s", requests ? display_percent(count, requests).text : "");
}

static void write_totals(const struct document *document, const uint64_t *totals)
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
    document_table(document, &table);
}

static void draw_heat_map(FILE *out, const struct table_kind *kind)
{
    uint64_t *values = must_allocate(kind->range_count, sizeof *values);
    for (size_t i = 0; i < kind->range_count; i++) {
        values[i] = kind->ranges[i].of[COUNT_CONFLICT];
    }
    char *title = kind->sets_per_range > 1 ? must_format("Conflict misses by range of %s sets",
                                                         display_count(kind->sets_per_range).text)
                                           : must_format("Conflict misses by set");
    heat_map_write(out, &(struct heat_map){title, kind->sets_per_range > 1 ? "range" : "set",
                                           "conflict misses", values, kind->range_count});
    free(title);
    free(values);
}

static void write_worst_sets(const struct document *document, const struct table_kind *kind)
{
    static const struct column columns[] = {{"set", true},       {"requests", true},
                                            {"misses", true},    {"conflict", true},
                                            {"evictions", true}, {0}};
    document_heading(document, "The worst sets");
    if (kind->worst.count == 0) {
        document_paragraph(document, "No set had a conflict miss.");
        return;
    }
    struct table table = table_create(columns);
    for (size_t i = 0; i < kind->worst.count; i++) {
        table_add(&table, "%" PRIu64, kind->worst.rows[i].set);
        for (enum count count = 0; count < SET_COUNTS; count++) {
            table_add_count(&table, kind->worst.rows[i].counts.of[count]);
        }
    }
    document_table(document, &table);
    if (kind->seeds_differ) {
        document_paragraph(document, "The processes had different seeds, so a row adds up "
                                     "unrelated sets of the same number.");
    }
}

static void write_table_kind(const struct document *document, const struct merged *merged,
                             size_t index)
{
    const struct table_kind *kind = &merged->table_kinds[index];
    if (merged->table_kind_count == 1) {
        document_heading(document, kind->shared ? "The shared table" : "The table");
    } else {
        document_heading(document, "Table %zu of %zu, %s by %zu %s", index + 1,
                         merged->table_kind_count, kind->shared ? "shared" : "used",
                         kind->process_count, plural(kind->process_count, "process", "processes"));
    }
    write_settings(document, kind);
    if (document->is_page) {
        draw_heat_map(document->out, kind);
    }
    write_totals(document, kind->totals);
    if (kind->totals[COUNT_FULL_LRU_MISSES]) {
        document_paragraph(document,
                           "That is %.2f times the misses of a fully associative LRU of the same "
                           "size. A conflict miss is one that it would have hit.",
                           (double)kind->totals[COUNT_MISSES] /
                               (double)kind->totals[COUNT_FULL_LRU_MISSES]);
    }
    write_worst_sets(document, kind);
}

static void write_processes(const struct document *document, const struct merged *merged)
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
    document_heading(document, "The busiest processes");
    document_table(document, &table);
}

static void write_advice(const struct document *document, const struct merged *merged)
{
    struct advice advice = advice_for(merged);
    bool advised = false;
    document_heading(document, "What to change");
    for (const struct advice_item *item = advice.items; item < advice.items + advice.count;
         item++) {
        if (!item->only_for_scripts) {
            document_paragraph(document, "%s", item->text);
            advised = true;
        }
        if (item->setting) {
            document_code(document, item->setting);
        }
    }
    if (!advised) {
        document_paragraph(document, "Nothing: no other size or number of ways would gain much.");
    }
}

static void write_calls(const struct document *document, const struct merged *merged)
{
    if (merged->function_count) {
        document_heading(document, "Calls by function");
        write_functions(document, merged);
    }
    write_reasons(document, merged->all);
}

static void write_body(const struct document *document, const struct merged *merged)
{
    for (size_t i = 0; i < merged->table_kind_count; i++) {
        write_table_kind(document, merged, i);
    }
    write_calls(document, merged);
    if (merged->log_count > 1) {
        write_processes(document, merged);
    }
}

void compose_calls(FILE *out, const struct merged *merged)
{
    write_calls(&(struct document){out, false}, merged);
}

void compose_text(FILE *out, const struct merged *merged)
{
    const struct document document = {out, false};
    compose_hit_ratio(out, merged->all, merged->log_count);
    write_origin(&document, merged);
    write_body(&document, merged);
    write_advice(&document, merged);
}

void compose_page(FILE *out, const struct merged *merged, const char *traces)
{
    const struct document document = {out, true};
    const uint64_t *totals = merged->totals;
    page_begin(out, "sacache report");
    write_origin(&document, merged);
    page_figure(out, display_percent(merged->all->hits, merged->all->calls).text, "of calls hit");
    page_figure(out, display_count(totals[COUNT_MISSES]).text, "misses");
    page_figure(out, display_count(totals[COUNT_CONFLICT]).text, "conflict misses");
    page_figure(out, display_count(totals[COUNT_FULL_LRU_MISSES]).text, "misses of a full LRU");
    write_advice(&document, merged);
    write_body(&document, merged);
    if (traces) {
        charts_write(&document, traces);
    } else {
        document_heading(&document, "Other ways and sizes");
        document_paragraph(
            &document, "Give --trace FILE to both 'sacache run' and 'sacache report', and this "
                       "page also charts the misses against the ways, and the miss-ratio curve.");
    }
    page_end(out);
}
