/* Turns flags into a reader's options, and a reader's messages into failures and warnings. */
#include "analysis/traces/input.h"

#include "analysis/traces/interleave.h"
#include "cache/geometry.h"
#include "record/quantity.h"
#include "record/text.h"
#include "util/display.h"
#include "util/fail.h"
#include "util/temporary.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* What SACACHE_BLOCK accepts. */
enum {
    BLOCK_MIN = 64,
    BLOCK_MAX = 16 << 20
};

static enum reader_format parse_format(const char *text)
{
    for (enum reader_format format = 0; text && format < FORMAT_COUNT; format++) {
        if (quantity_is_word(text, reader_format_name(format))) {
            return format;
        }
    }
    if (text) {
        arguments_refuse("format", text, INPUT_FORMATS);
    }
    return FORMAT_DETECT;
}

static char parse_delimiter(const char *text)
{
    if (!text) {
        return '\0';
    }
    if (strcmp(text, "\t") == 0 || strcmp(text, "\\t") == 0 || quantity_is_word(text, "tab")) {
        return '\t';
    }
    if (strcmp(text, " ") == 0 || quantity_is_word(text, "space")) {
        return DELIMITER_BLANKS;
    }
    if (strlen(text) != 1 || !ispunct((unsigned char)text[0]) || text[0] == '"') {
        arguments_refuse("delimiter", text, "tab, space, or one mark of punctuation such as ';'");
    }
    return text[0];
}

/* 0 if the flag was not given. */
static uint64_t parse_bytes(const struct arguments *arguments, const char *name)
{
    const char *text = arguments_value(arguments, name);
    uint64_t bytes = 0;
    if (text && (!quantity_parse_bytes(text, &bytes) || bytes == 0)) {
        arguments_refuse(name, text, "a number of bytes from 1, such as 512 or 4K");
    }
    return bytes;
}

static void check_columns(const char *list)
{
    for (struct field rest = field_of(list); rest.text;) {
        struct field item = field_next_item(&rest, ',');
        uint64_t number = 0;
        if (item.length == 0 || (field_to_unsigned(item, &number) && number == 0)) {
            arguments_refuse("column", list, "a name, or a number from 1, or a list of those");
        }
    }
}

static void check_paging(const struct reader_options *options)
{
    const struct paging *paging = &options->paging;
    bool names_size = options->size_column && !quantity_is_word(options->size_column, "none");
    if (!paging->page_size && (paging->offset_unit || paging->size_unit || names_size)) {
        fail_usage("--offset-unit, --size-unit and --size-column need --page-size, such as 4K");
    }
    if (options->string_keys && (paging->page_size || options->hex_keys)) {
        fail_usage("--%s takes keys for numbers, and --string-keys for text: choose one",
                   options->hex_keys ? "hex-keys" : "page-size");
    }
}

static struct reader_options parse_options(const struct arguments *arguments, const char *path)
{
    struct reader_options options = {
        .format = parse_format(arguments_value(arguments, "format")),
        .file_name = path,
        .column = arguments_value(arguments, "column"),
        .delimiter = parse_delimiter(arguments_value(arguments, "delimiter")),
        .string_keys = arguments_switch(arguments, "string-keys"),
        .hex_keys = arguments_switch(arguments, "hex-keys"),
        .size_column = arguments_value(arguments, "size-column"),
        .paging = {parse_bytes(arguments, "page-size"), parse_bytes(arguments, "offset-unit"),
                   parse_bytes(arguments, "size-unit")},
    };
    if (arguments_value(arguments, "header")) {
        options.header = arguments_switch(arguments, "header") ? HEADER_PRESENT : HEADER_ABSENT;
    }
    const char *skip = arguments_value(arguments, "skip");
    if (skip && !quantity_parse_integer(skip, &options.skip)) {
        arguments_refuse("skip", skip, "a number of lines");
    }
    if (options.column) {
        check_columns(options.column);
    }
    check_paging(&options);
    if ((options.column || options.delimiter) && options.format != FORMAT_DETECT &&
        options.format != FORMAT_CSV) {
        fail_usage("--%s is for CSV, not for --format %s", options.column ? "column" : "delimiter",
                   reader_format_name(options.format));
    }
    return options;
}

/* The words may quote the trace, which must not reach a terminal as it is. */
static void tell(const struct input *input, const struct message *message)
{
    char *text = display_clean(message->text);
    warn_user("%s: %s", input->name, text);
    free(text);
}

static void fail_on_problem(const struct input *input)
{
    if (message_is_set(&input->reader.problem)) {
        tell(input, &input->reader.problem);
        exit(EXIT_FAILURE);
    }
}

static FILE *open_several(const struct arguments *arguments)
{
    FILE *file = temporary_open();
    interleave_traces(arguments->operands, arguments->operand_count, file);
    if (fflush(file) != 0 || ferror(file)) {
        temporary_fail();
    }
    rewind(file);
    return file;
}

void input_open(struct input *input, const struct arguments *arguments)
{
    bool several = arguments->operand_count > 1;
    const char *path = several ? "the run's traces" : arguments_only_operand(arguments, "TRACE");
    struct reader_options options = parse_options(arguments, path);
    bool piped = strcmp(path, "-") == 0;
    input->name = piped ? "standard input" : path;
    input->file = piped ? stdin : several ? open_several(arguments) : fopen(path, "re");
    struct stat status;
    if (!input->file || fstat(fileno(input->file), &status) != 0) {
        fail("cannot open %s: %m", input->name);
    }
    input->size = S_ISREG(status.st_mode) ? (uint64_t)status.st_size : 0;
    reader_open(&input->reader, input->file, &options);
    fail_on_problem(input);
}

void input_close(struct input *input)
{
    reader_close(&input->reader);
    fclose(input->file);
}

void input_check(const struct input *input)
{
    fail_on_problem(input);
    for (size_t i = 0; i < WARNING_COUNT; i++) {
        if (message_is_set(&input->reader.warnings[i])) {
            tell(input, &input->reader.warnings[i]);
        }
    }
    if (input->reader.requests == 0) {
        fail("%s: holds no requests%s", input->name,
             input_is_recording(input) ? ". 'sacache run' says why calls bypass the cache" : "");
    }
    if (input->reader.recording.skipped) {
        warn_user("%s: %s requests to the shared table are missing. Name the traces of all the "
                  "run's processes; a killed one loses its last",
                  input->name, display_count(input->reader.recording.skipped).text);
    }
    if (input->reader.recording.forked) {
        warn_user("%s: is of a forked process, which began with its parent's entries. A replay "
                  "begins empty, and so may miss more",
                  input->name);
    }
}

bool input_is_recording(const struct input *input)
{
    return input->reader.format == FORMAT_SACACHE;
}

struct sacache_config input_settings(const struct input *input)
{
    static const struct sacache_config defaults = {
        .entries = GEOMETRY_DEFAULT_ENTRIES,
        .entry_size = GEOMETRY_DEFAULT_ENTRY_SIZE,
        .rehash_period = GEOMETRY_DEFAULT_PERIOD_FACTOR * GEOMETRY_DEFAULT_ENTRIES,
        .rehash = SACACHE_REHASH_INCREMENTAL,
    };
    if (input_is_recording(input)) {
        return input->reader.recording.settings;
    }
    struct sacache_config settings = defaults;
    uint64_t page_size = reader_paging(&input->reader).page_size;
    if (page_size >= BLOCK_MIN && page_size <= BLOCK_MAX) {
        settings.entry_size = page_size;
    }
    return settings;
}

static void describe_columns(struct text *text, const struct layout *layout)
{
    if (layout->publisher) {
        text_add(text, " as %s lays it out", layout->publisher);
    }
    text_add(text, ", column%s ", layout->key_count > 1 ? "s" : "");
    for (size_t i = 0; i < layout->key_count; i++) {
        const struct key_column *key = &layout->keys[i];
        text_add(text, "%s%zu%s%s", i ? " and " : "", key->index + 1, *key->name.text ? " " : "",
                 key->name.text);
    }
}

static void describe_unit(struct text *text, const char *what, uint64_t unit)
{
    if (unit > 1) {
        text_add(text, ", %s in units of %" PRIu64 " bytes", what, unit);
    }
}

char *input_describe(const struct input *input)
{
    const struct reader *reader = &input->reader;
    struct paging paging = reader_paging(reader);
    char details[1024];
    struct text text = TEXT_OVER(details);
    text_add(&text, "%s", reader_format_name(reader->format));
    if (reader->format == FORMAT_CSV) {
        describe_columns(&text, &reader->lines->layout);
    }
    describe_unit(&text, "offsets", paging.offset_unit);
    describe_unit(&text, "sizes", paging.size_unit);
    if (paging.page_size) {
        text_add(&text, ", pages of %" PRIu64 " bytes", paging.page_size);
    }
    char *description = must_format("%s (%s)", input->name, details);
    char *clean = display_clean(description);
    free(description);
    return clean;
}
