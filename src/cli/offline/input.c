#include "cli/offline/input.h"

#include "cache/geometry.h"
#include "cli/display.h"
#include "cli/fail.h"
#include "record/quantity.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static enum reader_format parse_format(const char *text)
{
    for (enum reader_format format = 0; text && format < FORMAT_COUNT; format++) {
        if (quantity_is_word(text, reader_format_name(format))) {
            return format;
        }
    }
    if (text) {
        arguments_refuse("format", text, "sacache, text, csv, oracle-general, arc, be32 or be64");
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

static struct reader_options parse_options(const struct arguments *arguments, const char *path)
{
    struct reader_options options = {
        .format = parse_format(arguments_value(arguments, "format")),
        .file_name = path,
        .column = arguments_value(arguments, "column"),
        .delimiter = parse_delimiter(arguments_value(arguments, "delimiter")),
        .string_keys = arguments_switch(arguments, "string-keys"),
    };
    if (arguments_value(arguments, "header")) {
        options.header = arguments_switch(arguments, "header") ? HEADER_PRESENT : HEADER_ABSENT;
    }
    const char *skip = arguments_value(arguments, "skip");
    if (skip && !quantity_parse_integer(skip, &options.skip)) {
        arguments_refuse("skip", skip, "a number of lines");
    }
    if (options.column && !options.column[strspn(options.column, "0 ")]) {
        arguments_refuse("column", options.column, "a name, or a number from 1");
    }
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

void input_open(struct input *input, const struct arguments *arguments)
{
    const char *path = arguments_only_operand(arguments, "TRACE");
    struct reader_options options = parse_options(arguments, path);
    bool piped = strcmp(path, "-") == 0;
    input->name = piped ? "standard input" : path;
    input->file = piped ? stdin : fopen(path, "re");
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
    if (message_is_set(&input->reader.warning)) {
        tell(input, &input->reader.warning);
    }
    if (input->reader.requests == 0) {
        fail("%s: holds no requests%s", input->name,
             input_is_recording(input) ? ". 'sacache run' says why calls go uncached" : "");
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
    return input_is_recording(input) ? input->reader.recording.settings : defaults;
}

char *input_describe(const struct input *input)
{
    const struct reader *reader = &input->reader;
    char *text = NULL;
    if (reader->format == FORMAT_CSV) {
        const struct layout *layout = &reader->lines->layout;
        text = must_format("%s (csv, column %zu%s%s)", input->name, layout->column + 1,
                           layout->header_line ? " " : "", layout->column_name.text);
    } else {
        text = must_format("%s (%s)", input->name, reader_format_name(reader->format));
    }
    char *clean = display_clean(text);
    free(text);
    return clean;
}
