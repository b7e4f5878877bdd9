/* The fields of `sacache report --json`. */
#include "cli/report/compose.h"

#include "analysis/logs/advice.h"
#include "record/options.h"
#include "util/display.h"
#include "util/fail.h"

#include <jansson.h>
#include <stdlib.h>

enum {
    REPORT_FORMAT = 1
};

static void set_count(json_t *object, const char *key, uint64_t count)
{
    json_object_set_new(object, key, json_integer((json_int_t)count));
}

static json_t *add_counts(json_t *object, const uint64_t *counts, enum count end)
{
    for (enum count count = 0; count < end; count++) {
        set_count(object, log_count_names[count], counts[count]);
    }
    return object;
}

static json_t *totals_json(const uint64_t *totals)
{
    return add_counts(json_object(), totals, TOTAL_COUNTS);
}

static json_t *ratio_json(uint64_t part, uint64_t whole)
{
    return whole ? json_real((double)part / (double)whole) : json_null();
}

static json_t *config_json(const struct table_kind *kind)
{
    const struct sacache_config *config = &kind->config;
    json_t *object = json_pack("{ss ss sb}", "policy", options_policy_name(kind->policy), "rehash",
                               options_rehash_name(config->rehash), "shared", kind->shared);
    set_count(object, "rehash_period", config->rehash_period);
    set_count(object, "entries", config->entries);
    set_count(object, "ways", config->ways);
    set_count(object, "sets", kind->set_count);
    if (config->entry_size) {
        set_count(object, "block", config->entry_size);
    }
    return object;
}

static json_t *ranges_json(const struct table_kind *kind)
{
    json_t *array = json_array();
    for (size_t i = 0; i < kind->range_count; i++) {
        json_array_append_new(array, add_counts(json_object(), kind->ranges[i].of, SET_COUNTS));
    }
    return array;
}

static json_t *table_kind_json(const struct table_kind *kind)
{
    json_t *worst = json_array();
    for (size_t i = 0; i < kind->worst.count; i++) {
        json_t *set = json_pack("{sI}", "set", (json_int_t)kind->worst.rows[i].set);
        json_array_append_new(worst, add_counts(set, kind->worst.rows[i].counts.of, SET_COUNTS));
    }
    return json_pack("{so sI so so}", "config", config_json(kind), "processes",
                     (json_int_t)kind->process_count, "totals", totals_json(kind->totals),
                     "worst_sets", worst);
}

static json_t *function_json(const struct function_counts *function)
{
    json_t *bypassed = json_object();
    for (size_t i = 0; i < function->reason_count; i++) {
        set_count(bypassed, function->reasons[i].name, function->reasons[i].calls);
    }
    json_t *object = json_pack("{ss sb}", "name", function->name, "found", function->found);
    set_count(object, "calls", function->calls);
    set_count(object, "hits", function->hits);
    set_count(object, "misses", function->misses);
    json_object_set_new(object, "bypassed", bypassed);
    return object;
}

static json_t *process_json(const struct log *log)
{
    char *path = display_clean(log->path);
    json_t *object = json_pack("{ss ss sI ss sb so}", "log", path, "host", log->host, "pid",
                               (json_int_t)log->pid, "command_line", log->command, "final",
                               log->final, "totals", totals_json(log->totals));
    free(path);
    return object;
}

static json_t *advice_json(const struct merged *merged)
{
    struct advice advice = advice_for(merged);
    json_t *array = json_array();
    for (const struct advice_item *item = advice.items; item < advice.items + advice.count;
         item++) {
        json_array_append_new(array, json_pack("{ss ss ss?}", "topic", item->topic, "text",
                                               item->text, "setting", item->setting));
    }
    return array;
}

static json_t *add_list(json_t *root, const char *key)
{
    json_t *array = json_array();
    json_object_set_new(root, key, array);
    return array;
}

static void *allocate(size_t size)
{
    return must_resize(NULL, size, 1);
}

void report_write_json(FILE *out, const struct merged *merged)
{
    json_set_alloc_funcs(allocate, free); /* or a failure would silently drop a field */
    const struct table_kind *only = merged->table_kind_count == 1 ? merged->table_kinds : NULL;
    json_t *root = json_pack("{si so so so so so}", "report_format", REPORT_FORMAT, "hit_ratio",
                             ratio_json(merged->totals[COUNT_HITS], merged->totals[COUNT_REQUESTS]),
                             "call_hit_ratio", ratio_json(merged->all->hits, merged->all->calls),
                             "config", only ? config_json(only) : json_null(), "totals",
                             totals_json(merged->totals), "advice", advice_json(merged));
    json_t *list = add_list(root, "functions");
    for (size_t i = 0; i < merged->function_count; i++) {
        json_array_append_new(list, function_json(&merged->functions[i]));
    }
    list = add_list(root, "tables");
    for (size_t i = 0; i < merged->table_kind_count; i++) {
        json_array_append_new(list, table_kind_json(&merged->table_kinds[i]));
    }
    list = add_list(root, "processes");
    for (size_t i = 0; i < merged->log_count; i++) {
        json_array_append_new(list, process_json(&merged->logs[i]));
    }
    bool by_range = only && only->sets_per_range > 1;
    json_object_set_new(root, "sets", only && !by_range ? ranges_json(only) : json_null());
    if (by_range) {
        set_count(root, "sets_per_range", only->sets_per_range);
        json_object_set_new(root, "ranges", ranges_json(only));
    }
    json_dumpf(root, out, JSON_INDENT(1) | JSON_REAL_PRECISION(12));
    fputc('\n', out);
    json_decref(root);
}
