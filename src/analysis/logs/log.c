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

/* The first complaint stands, and reading goes on harmlessly, so no step has to check. */
struct reader {
    const char *path;
    struct text *error;
    bool failed;
};

PRINTF_LIKE(2) static void complain(struct reader *reader, const char *format, ...)
{
    char *cause = MUST_FORMAT_REST(format);
    char *clean = display_clean(cause);
    if (!reader->failed) {
        text_add(reader->error, "%s: %s", reader->path, clean);
    }
    reader->failed = true;
    free(clean);
    free(cause);
}

static void complain_of_field(struct reader *reader, const char *place, const char *key,
                              const char *expected)
{
    complain(reader, "the log is damaged: \"%.60s\" in %s is missing or not %s", key, place,
             expected);
}

static uint64_t take_count(struct reader *reader, const json_t *object, const char *place,
                           const char *key)
{
    const json_t *value = json_object_get(object, key);
    if (!json_is_integer(value) || json_integer_value(value) < 0) {
        complain_of_field(reader, place, key, "a count");
        return 0;
    }
    return (uint64_t)json_integer_value(value);
}

static const json_t *take_array(struct reader *reader, const json_t *root, const char *key)
{
    const json_t *value = json_object_get(root, key);
    if (!json_is_array(value)) {
        complain_of_field(reader, "the top level", key, "a list");
    }
    return value;
}

static const char *string_or(const json_t *value, const char *fallback)
{
    return json_is_string(value) ? json_string_value(value) : fallback;
}

static void take_config(struct reader *reader, const json_t *object, struct log *log)
{
    struct sacache_config *config = &log->config;
    uint64_t ways = take_count(reader, object, "config", "ways");
    config->entries = take_count(reader, object, "config", "entries");
    config->rehash_period = take_count(reader, object, "config", "rehash_period");
    if (ways < 1 || ways > SACACHE_WAYS_MAX || ways > config->entries) {
        complain_of_field(reader, "config", "ways", "from 1 to 1024 and within the entries");
        ways = 1;
    }
    if (config->entries > SACACHE_ENTRIES_MAX + SACACHE_WAYS_MAX) {
        complain_of_field(reader, "config", "entries", "within 1G");
    }
    config->ways = (uint32_t)ways;
    log->set_count = config->entries / ways;
    log->policy = strcmp(string_or(json_object_get(object, "policy"), ""),
                         options_policy_name(SACACHE_POLICY_S3FIFO)) == 0
                      ? SACACHE_POLICY_S3FIFO
                      : SACACHE_POLICY_LRU;
    log->shared = json_is_string(json_object_get(object, "share"));
    log->outgrew_memory = json_integer_value(json_object_get(object, "bytes_dropped")) > 0;
    if (json_object_get(object, "block")) {
        config->entry_size = take_count(reader, object, "config", "block");
    }
    if (!options_parse_rehash(string_or(json_object_get(object, "rehash"), ""), &config->rehash)) {
        complain_of_field(reader, "config", "rehash", "incremental, full or off");
    }
    quantity_parse_integer(string_or(json_object_get(object, "seed"), ""), &config->seed);
}

static void take_function(struct reader *reader, const json_t *object,
                          struct function_counts *function)
{
    const json_t *name = json_object_get(object, "name");
    if (!json_is_string(name)) {
        complain_of_field(reader, "functions", "name", "a string");
    }
    function->name = display_clean(string_or(name, ""));
    function->found = !json_is_false(json_object_get(object, "found"));
    function->calls = take_count(reader, object, "functions", "calls");
    function->hits = take_count(reader, object, "functions", "hits");
    function->misses = take_count(reader, object, "functions", "misses");
    if (function->hits + function->misses > function->calls) {
        complain(reader, "the log is damaged: %.60s has more hits%s than calls", function->name,
                 function->hits > function->calls ? "" : " and misses");
    }

    json_t *bypassed = json_object_get(object, "bypassed");
    function->reasons = must_allocate(json_object_size(bypassed), sizeof *function->reasons);
    for (void *at = json_object_iter(bypassed); at; at = json_object_iter_next(bypassed, at)) {
        const char *key = json_object_iter_key(at);
        function->reasons[function->reason_count++] = (struct reason){
            .name = display_clean(key), .calls = take_count(reader, bypassed, "bypassed", key)};
    }
}

static void take_functions(struct reader *reader, const json_t *array, struct log *log)
{
    log->function_count = json_array_size(array);
    log->functions = must_allocate(log->function_count, sizeof *log->functions);
    for (size_t i = 0; i < log->function_count; i++) {
        take_function(reader, json_array_get(array, i), &log->functions[i]);
    }
}

static void take_row(struct reader *reader, const json_t *object, const char *place, uint64_t set,
                     struct set_rows *list)
{
    struct set_row row = {.set = set};
    for (enum count count = 0; count < SET_COUNTS; count++) {
        row.counts.of[count] = take_count(reader, object, place, log_count_names[count]);
    }
    set_rows_add(list, &row);
}

static void take_every_set(struct reader *reader, const struct log_file *file, struct log *log)
{
    const json_t *array = take_array(reader, file->root, "sets");
    uint64_t listed = file->sets_taken + json_array_size(array);
    if (listed != log->set_count || listed * log->config.ways != log->config.entries) {
        complain(reader,
                 "the log is damaged: its %" PRIu64 " sets of %u ways are not its %s entries",
                 listed, log->config.ways, display_count(log->config.entries).text);
    }
    for (size_t i = 0; i < json_array_size(array) && !reader->failed; i++) {
        take_row(reader, json_array_get(array, i), "sets", file->sets_taken + i, &log->sets);
    }
}

static void take_numbered_rows(struct reader *reader, const json_t *root, const char *key,
                               uint64_t set_count, struct set_rows *list)
{
    const json_t *array = take_array(reader, root, key);
    for (size_t i = 0; i < json_array_size(array) && !reader->failed; i++) {
        uint64_t set = take_count(reader, json_array_get(array, i), key, "set");
        if (set >= set_count) {
            complain_of_field(reader, key, "set", "one of the table's");
        }
        take_row(reader, json_array_get(array, i), key, set, list);
    }
}

static void take_ranges(struct reader *reader, const json_t *root, struct log *log)
{
    uint64_t length = take_count(reader, root, "the top level", "sets_per_range");
    if (length != log_sets_per_range(log->set_count)) {
        complain_of_field(reader, "the top level", "sets_per_range", "right for so many sets");
    }
    log->sets.count = 0;
    take_numbered_rows(reader, root, "ranges", log->set_count,
                       length > 1 ? &log->ranges : &log->sets);
    if (length > 1) {
        take_numbered_rows(reader, root, "worst_sets", log->set_count, &log->sets);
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

static void take_log(struct reader *reader, const struct log_file *file, struct log *log)
{
    const json_t *root = file->root;
    log->host = display_clean(string_or(json_object_get(root, "host"), ""));
    log->command = join_command(json_object_get(root, "command"));
    log->pid = take_count(reader, root, "the top level", "pid");
    log->final = !json_is_false(json_object_get(root, "final"));
    take_config(reader, json_object_get(root, "config"), log);
    for (enum count count = 0; count < TOTAL_COUNTS; count++) {
        log->totals[count] =
            take_count(reader, json_object_get(root, "totals"), "totals", log_count_names[count]);
    }
    if (log->totals[COUNT_HITS] > log->totals[COUNT_REQUESTS]) {
        complain(reader, "the log is damaged: it has more hits than requests");
    }
    take_functions(reader, take_array(reader, root, "functions"), log);
    if (json_integer_value(json_object_get(root, "format")) == LOG_FORMAT_EVERY_SET) {
        take_every_set(reader, file, log);
    } else {
        take_ranges(reader, root, log);
    }
}

static bool is_log(struct reader *reader, const json_t *root)
{
    const json_t *format = json_object_get(root, "format");
    if (json_object_get(root, "report_format")) {
        complain(reader, "this is the output of sacache report, not a log");
    } else if (json_integer_value(format) > LOG_FORMAT_NEWEST && json_object_get(root, "config")) {
        complain(reader, "log format %lld needs a newer sacache; this one reads up to format %d",
                 json_integer_value(format), LOG_FORMAT_NEWEST);
    } else if (json_integer_value(format) != LOG_FORMAT_EVERY_SET &&
               json_integer_value(format) != LOG_FORMAT_RANGES) {
        complain(reader, "JSON, but not a sacache log: it has no \"format\" of ours");
    }
    return !reader->failed;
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
    struct reader reader = {.path = path, .error = error};
    FILE *stream = fopen(strcmp(path, "-") == 0 ? "/dev/stdin" : path, "re");
    if (!stream) {
        complain(&reader, "%m");
        return false;
    }
    struct log_file file = log_file_parse(stream);
    *log = (struct log){.path = must_format("%s", path), .sets = file.rows};
    if (!file.root) {
        complain(&reader, "%s", file.problem);
    } else if (is_log(&reader, file.root)) {
        log->writer = identify_writer(file.root, stream);
        take_log(&reader, &file, log);
    }
    json_decref(file.root);
    free(file.problem);
    fclose(stream);
    if (reader.failed) {
        log_release(log);
    }
    return !reader.failed;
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
