#include "cli/report/log.h"

#include "cli/display.h"
#include "cli/fail.h"
#include "cli/shell.h"
#include "record/counters.h"
#include "record/options.h"
#include "record/trace_format.h"

#include <jansson.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

const char *const log_count_names[TOTAL_COUNTS] = {
    [COUNT_REQUESTS] = "requests", [COUNT_MISSES] = "misses",
    [COUNT_CONFLICT] = "conflict", [COUNT_EVICTIONS] = "evictions",
    [COUNT_HITS] = "hits",         [COUNT_FULL_LRU_MISSES] = "full_lru_misses",
    [COUNT_REHASHES] = "rehashes",
};

/* The first complaint stands, and reading goes on harmlessly, so no step has to check. */
struct reader {
    const char *path;
    struct text *error;
    bool failed;
};

PRINTF_LIKE(2) static void complain(struct reader *reader, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *cause = must_format_list(format, arguments);
    va_end(arguments);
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

static void take_config(struct reader *reader, const json_t *object, struct sacache_config *config)
{
    uint64_t ways = take_count(reader, object, "config", "ways");
    config->entries = take_count(reader, object, "config", "entries");
    config->rehash_period = take_count(reader, object, "config", "rehash_period");
    if (ways < 1 || ways > SACACHE_WAYS_MAX || ways > config->entries) {
        complain_of_field(reader, "config", "ways", "from 1 to 1024 and within the entries");
        ways = 1;
    }
    config->ways = (uint32_t)ways;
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

    json_t *bypassed = json_object_get(object, "bypassed");
    function->reasons = must_allocate(json_object_size(bypassed), sizeof *function->reasons);
    for (void *at = json_object_iter(bypassed); at; at = json_object_iter_next(bypassed, at)) {
        const char *key = json_object_iter_key(at);
        function->reasons[function->reason_count++] =
            (struct reason){display_clean(key), take_count(reader, bypassed, "bypassed", key)};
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

static void take_sets(struct reader *reader, const json_t *array, struct log *log)
{
    log->set_count = json_array_size(array);
    log->sets = must_allocate(log->set_count, sizeof *log->sets);
    if (log->set_count * log->config.ways != log->config.entries) {
        complain(reader, "the log is damaged: its %zu sets of %u ways are not its %s entries",
                 log->set_count, log->config.ways, display_count(log->config.entries).text);
    }
    for (size_t i = 0; i < log->set_count && !reader->failed; i++) {
        for (enum count count = 0; count < SET_COUNTS; count++) {
            log->sets[i].of[count] =
                take_count(reader, json_array_get(array, i), "sets", log_count_names[count]);
        }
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

static void take_log(struct reader *reader, const json_t *root, struct log *log)
{
    log->host = display_clean(string_or(json_object_get(root, "host"), ""));
    log->command = join_command(json_object_get(root, "command"));
    log->pid = take_count(reader, root, "the top level", "pid");
    log->final = !json_is_false(json_object_get(root, "final"));
    take_config(reader, json_object_get(root, "config"), &log->config);
    for (enum count count = 0; count < TOTAL_COUNTS; count++) {
        log->totals[count] =
            take_count(reader, json_object_get(root, "totals"), "totals", log_count_names[count]);
    }
    take_functions(reader, take_array(reader, root, "functions"), log);
    take_sets(reader, take_array(reader, root, "sets"), log);
}

static bool is_log(struct reader *reader, const json_t *root)
{
    const json_t *format = json_object_get(root, "format");
    if (json_object_get(root, "report_format")) {
        complain(reader, "this is the output of sacache report, not a log");
    } else if (json_integer_value(format) > LOG_FORMAT && json_object_get(root, "config")) {
        complain(reader, "log format %lld needs a newer sacache; this one reads format %d",
                 json_integer_value(format), LOG_FORMAT);
    } else if (json_integer_value(format) != LOG_FORMAT) {
        complain(reader, "JSON, but not a sacache log: it has no \"format\": %d", LOG_FORMAT);
    }
    return !reader->failed;
}

struct source {
    FILE *stream;
    char start[sizeof TRACE_MAGIC]; /* the first bytes, to tell what a foreign file is */
    size_t bytes_read;
};

static size_t read_more(void *buffer, size_t capacity, void *context)
{
    static const char byte_order_mark[] = "\xef\xbb\xbf";
    struct source *source = context;
    size_t size = fread(buffer, 1, capacity, source->stream);
    if (source->bytes_read == 0) {
        memcpy(source->start, buffer, size < strlen(TRACE_MAGIC) ? size : strlen(TRACE_MAGIC));
        if (strncmp(source->start, byte_order_mark, strlen(byte_order_mark)) == 0) {
            memset(buffer, ' ', strlen(byte_order_mark));
        }
    }
    source->bytes_read += size;
    return size;
}

static bool is_compressed(const char *start)
{
    static const char *const magic[] = {"\x1f\x8b", "\xfd\x37zXZ", "\x28\xb5\x2f\xfd"};
    for (size_t i = 0; i < sizeof magic / sizeof *magic; i++) {
        if (strncmp(start, magic[i], strlen(magic[i])) == 0) {
            return true;
        }
    }
    return false;
}

static void explain_syntax(struct reader *reader, const struct source *source,
                           const json_error_t *syntax)
{
    const char *start = source->start;
    if (ferror(source->stream)) {
        complain(reader, "%m");
    } else if (source->bytes_read == 0) {
        complain(reader, "the file is empty, not a log");
    } else if (strcmp(start, TRACE_MAGIC) == 0) {
        complain(reader, "this is a trace, not a log: give it to sacache sim or sacache advise");
    } else if (strncmp(start, "\xff\xfe", 2) == 0 || strncmp(start, "\xfe\xff", 2) == 0) {
        complain(reader, "the file is UTF-16, but a log is UTF-8: convert it with iconv");
    } else if (is_compressed(start)) {
        complain(reader, "the file is compressed: unpack it, or pipe it to 'sacache report -'");
    } else if (!strchr(start, '{')) {
        complain(reader, "not a sacache log: it is not a JSON object");
    } else if (json_error_code(syntax) != json_error_end_of_input_expected &&
               (size_t)syntax->position >= source->bytes_read) {
        complain(reader, "the log is cut off after %s bytes",
                 display_count(source->bytes_read).text);
    } else {
        complain(reader, "not valid JSON at line %d, column %d: %s", syntax->line, syntax->column,
                 syntax->text);
    }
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
    struct source source = {.stream = fopen(strcmp(path, "-") == 0 ? "/dev/stdin" : path, "re")};
    if (!source.stream) {
        complain(&reader, "%m");
        return false;
    }
    *log = (struct log){.path = must_format("%s", path)};
    json_error_t syntax;
    json_t *root = json_load_callback(read_more, &source, JSON_REJECT_DUPLICATES, &syntax);
    if (!root) {
        explain_syntax(&reader, &source, &syntax);
    } else if (is_log(&reader, root)) {
        log->writer = identify_writer(root, source.stream);
        take_log(&reader, root, log);
    }
    json_decref(root);
    fclose(source.stream);
    if (reader.failed) {
        log_release(log);
    }
    return !reader.failed;
}

bool log_same_run(const struct log *one, const struct log *other)
{
    return strncmp(one->writer, other->writer, strlen("sacache:0123456789abcdef")) == 0;
}

void function_counts_release(struct function_counts *functions, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        for (size_t j = 0; j < functions[i].reason_count; j++) {
            free(functions[i].reasons[j].name);
        }
        free(functions[i].reasons);
        free(functions[i].name);
    }
    free(functions);
}

void log_release(struct log *log)
{
    function_counts_release(log->functions, log->function_count);
    free(log->sets);
    free(log->command);
    free(log->host);
    free(log->writer);
    free(log->path);
}
