/* Takes the fields of a log from its JSON, and checks them. */
#include "analysis/logs/log.h"

#include "analysis/logs/log_file.h"
#include "record/log_format.h"
#include "record/options.h"
#include "util/display.h"
#include "util/fail.h"
#include "util/shell.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

const char *const log_count_names[TOTAL_COUNTS] = {
    [COUNT_REQUESTS] = "requests", [COUNT_MISSES] = "misses",
    [COUNT_CONFLICT] = "conflict", [COUNT_EVICTIONS] = "evictions",
    [COUNT_HITS] = "hits",         [COUNT_FULL_LRU_MISSES] = "full_lru_misses",
    [COUNT_REHASHES] = "rehashes",
};

void set_rows_add(struct set_rows *list, const struct set_row *row)
{
    if (memcmp(&row->counts, &(struct set_counts){0}, sizeof row->counts) == 0) {
        return;
    }
    if (list->count == list->capacity) {
        list->capacity = 2 * list->capacity + 1;
        list->rows = must_resize(list->rows, list->capacity, sizeof *list->rows);
    }
    list->rows[list->count++] = *row;
}

/* The first error stands, and reading goes on harmlessly, so no step has to check. */
struct log_parser {
    const char *path;
    struct text *error;
    bool failed;
};

PRINTF_LIKE(2) static void reject(struct log_parser *parser, const char *format, ...)
{
    char *cause = MUST_FORMAT_REST(format);
    char *clean = display_clean(cause);
    if (!parser->failed) {
        text_add(parser->error, "%s: %s", parser->path, clean);
    }
    parser->failed = true;
    free(clean);
    free(cause);
}

static void reject_field(struct log_parser *parser, const char *section, const char *key,
                         const char *expected)
{
    reject(parser, "the log is damaged: \"%.60s\" in %s is missing or not %s", key, section,
           expected);
}

static uint64_t take_count(struct log_parser *parser, const json_t *object, const char *section,
                           const char *key)
{
    const json_t *value = json_object_get(object, key);
    if (!json_is_integer(value) || json_integer_value(value) < 0) {
        reject_field(parser, section, key, "a count");
        return 0;
    }
    return (uint64_t)json_integer_value(value);
}

static const json_t *take_array(struct log_parser *parser, const json_t *root, const char *key)
{
    const json_t *value = json_object_get(root, key);
    if (!json_is_array(value)) {
        reject_field(parser, "the top level", key, "a list");
    }
    return value;
}

static const char *string_or(const json_t *value, const char *fallback)
{
    return json_is_string(value) ? json_string_value(value) : fallback;
}

static void take_config(struct log_parser *parser, const json_t *object, struct log *log)
{
    struct sacache_config *config = &log->config;
    uint64_t ways = take_count(parser, object, "config", "ways");
    config->entries = take_count(parser, object, "config", "entries");
    config->rehash_period = take_count(parser, object, "config", "rehash_period");
    if (ways < 1 || ways > SACACHE_WAYS_MAX || ways > config->entries) {
        reject_field(parser, "config", "ways", "from 1 to 1024 and within the entries");
        ways = 1;
    }
    if (config->entries > SACACHE_ENTRIES_MAX + SACACHE_WAYS_MAX) {
        reject_field(parser, "config", "entries", "within 1G");
    }
    config->ways = (uint32_t)ways;
    log->set_count = config->entries / ways;
    log->policy = SACACHE_POLICY_LRU;
    options_parse_policy(string_or(json_object_get(object, "policy"), ""), &log->policy);
    log->shared = json_is_string(json_object_get(object, "share"));
    log->outgrew_memory = json_integer_value(json_object_get(object, "bytes_dropped")) > 0;
    if (json_object_get(object, "block")) {
        config->entry_size = take_count(parser, object, "config", "block");
    }
    if (!options_parse_rehash(string_or(json_object_get(object, "rehash"), ""), &config->rehash)) {
        reject_field(parser, "config", "rehash", "incremental, full or off");
    }
    quantity_parse_integer(string_or(json_object_get(object, "seed"), ""), &config->seed);
}

static void take_function(struct log_parser *parser, const json_t *object,
                          struct function_counts *function)
{
    const json_t *name = json_object_get(object, "name");
    if (!json_is_string(name)) {
        reject_field(parser, "functions", "name", "a string");
    }
    function->name = display_clean(string_or(name, ""));
    function->found = !json_is_false(json_object_get(object, "found"));
    function->calls = take_count(parser, object, "functions", "calls");
    function->hits = take_count(parser, object, "functions", "hits");
    function->misses = take_count(parser, object, "functions", "misses");
    if (function->hits + function->misses > function->calls) {
        reject(parser, "the log is damaged: %.60s has more hits%s than calls", function->name,
               function->hits > function->calls ? "" : " and misses");
    }

    json_t *bypassed = json_object_get(object, "bypassed");
    function->reasons = must_allocate(json_object_size(bypassed), sizeof *function->reasons);
    for (void *at = json_object_iter(bypassed); at; at = json_object_iter_next(bypassed, at)) {
        const char *key = json_object_iter_key(at);
        function->reasons[function->reason_count++] = (struct reason){
            .name = display_clean(key), .calls = take_count(parser, bypassed, "bypassed", key)};
    }
}

static void take_functions(struct log_parser *parser, const json_t *array, struct log *log)
{
    log->function_count = json_array_size(array);
    log->functions = must_allocate(log->function_count, sizeof *log->functions);
    for (size_t i = 0; i < log->function_count; i++) {
        take_function(parser, json_array_get(array, i), &log->functions[i]);
    }
}

static void take_row(struct log_parser *parser, const json_t *object, const char *section,
                     uint64_t set, struct set_rows *list)
{
    struct set_row row = {.set = set};
    for (enum count count = 0; count < SET_COUNTS; count++) {
        row.counts.of[count] = take_count(parser, object, section, log_count_names[count]);
    }
    set_rows_add(list, &row);
}

static void take_every_set(struct log_parser *parser, const struct log_file *file, struct log *log)
{
    const json_t *array = take_array(parser, file->root, "sets");
    uint64_t listed = file->sets_taken + json_array_size(array);
    if (listed != log->set_count || listed * log->config.ways != log->config.entries) {
        reject(parser, "the log is damaged: its %" PRIu64 " sets of %u ways are not its %s entries",
               listed, log->config.ways, display_count(log->config.entries).text);
    }
    for (size_t i = 0; i < json_array_size(array) && !parser->failed; i++) {
        take_row(parser, json_array_get(array, i), "sets", file->sets_taken + i, &log->sets);
    }
}

static void take_numbered_rows(struct log_parser *parser, const json_t *root, const char *key,
                               uint64_t set_count, struct set_rows *list)
{
    const json_t *array = take_array(parser, root, key);
    for (size_t i = 0; i < json_array_size(array) && !parser->failed; i++) {
        uint64_t set = take_count(parser, json_array_get(array, i), key, "set");
        if (set >= set_count) {
            reject_field(parser, key, "set", "one of the table's");
        }
        take_row(parser, json_array_get(array, i), key, set, list);
    }
}

static void take_ranges(struct log_parser *parser, const json_t *root, struct log *log)
{
    uint64_t length = take_count(parser, root, "the top level", "sets_per_range");
    if (length != log_sets_per_range(log->set_count)) {
        reject_field(parser, "the top level", "sets_per_range", "right for so many sets");
    }
    log->sets.count = 0;
    take_numbered_rows(parser, root, "ranges", log->set_count,
                       length > 1 ? &log->ranges : &log->sets);
    if (length > 1) {
        take_numbered_rows(parser, root, "worst_sets", log->set_count, &log->sets);
    }
}

static char *join_command(const json_t *words)
{
    char *line = NULL;
    for (size_t i = 0; i < json_array_size(words); i++) {
        shell_append(&line, string_or(json_array_get(words, i), "?"));
    }
    char *clean = display_clean(line ? line : "");
    free(line);
    return clean;
}

static void take_log(struct log_parser *parser, const struct log_file *file, struct log *log)
{
    const json_t *root = file->root;
    log->host = display_clean(string_or(json_object_get(root, "host"), ""));
    log->command = join_command(json_object_get(root, "command"));
    log->pid = take_count(parser, root, "the top level", "pid");
    log->final = !json_is_false(json_object_get(root, "final"));
    take_config(parser, json_object_get(root, "config"), log);
    for (enum count count = 0; count < TOTAL_COUNTS; count++) {
        log->totals[count] =
            take_count(parser, json_object_get(root, "totals"), "totals", log_count_names[count]);
    }
    if (log->totals[COUNT_HITS] > log->totals[COUNT_REQUESTS]) {
        reject(parser, "the log is damaged: it has more hits than requests");
    }
    take_functions(parser, take_array(parser, root, "functions"), log);
    if (json_integer_value(json_object_get(root, "format")) == LOG_FORMAT_EVERY_SET) {
        take_every_set(parser, file, log);
    } else {
        take_ranges(parser, root, log);
    }
}

static bool is_log(struct log_parser *parser, const json_t *root)
{
    const json_t *format = json_object_get(root, "format");
    if (json_object_get(root, "report_format")) {
        reject(parser, "this is the output of sacache report, not a log");
    } else if (json_integer_value(format) > LOG_FORMAT_NEWEST && json_object_get(root, "config")) {
        reject(parser, "log format %lld needs a newer sacache; this one reads up to format %d",
               json_integer_value(format), LOG_FORMAT_NEWEST);
    } else if (json_integer_value(format) != LOG_FORMAT_EVERY_SET &&
               json_integer_value(format) != LOG_FORMAT_RANGES) {
        reject(parser, "JSON, but not a sacache log: it has no \"format\" of ours");
    }
    return !parser->failed;
}

/* A log that does not name its writer is at least the same as itself. */
static char *identify_writer(const json_t *root, FILE *stream)
{
    const char *writer = string_or(json_object_get(root, "writer"), NULL);
    struct stat status = {0};
    if (writer) {
        return must_format("%s", writer);
    }
    fstat(fileno(stream), &status);
    return must_format("file %jx %jx", (uintmax_t)status.st_dev, (uintmax_t)status.st_ino);
}

bool log_read(struct log *log, const char *path, struct text *error)
{
    struct log_parser parser = {.path = path, .error = error};
    FILE *stream = fopen(strcmp(path, "-") == 0 ? "/dev/stdin" : path, "re");
    if (!stream) {
        reject(&parser, "%m");
        return false;
    }
    struct log_file file = log_file_parse(stream);
    *log = (struct log){.path = must_format("%s", path), .sets = file.rows};
    if (!file.root) {
        reject(&parser, "%s", file.problem);
    } else if (is_log(&parser, file.root)) {
        log->writer = identify_writer(file.root, stream);
        take_log(&parser, &file, log);
    }
    json_decref(file.root);
    free(file.problem);
    fclose(stream);
    if (parser.failed) {
        log_release(log);
    }
    return !parser.failed;
}

bool log_same_run(const struct log *one, const struct log *other)
{
    return strncmp(one->writer, other->writer, strlen("sacache:0123456789abcdef")) == 0;
}

void log_release(struct log *log)
{
    for (struct function_counts *each = log->functions; each < log->functions + log->function_count;
         each++) {
        for (size_t i = 0; i < each->reason_count; i++) {
            free(each->reasons[i].name);
        }
        free(each->reasons);
        free(each->name);
    }
    free(log->functions);
    free(log->sets.rows);
    free(log->ranges.rows);
    free(log->command);
    free(log->host);
    free(log->writer);
    free(log->path);
}
