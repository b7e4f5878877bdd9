/* Turns flags into a reader's options. */

#include "cli/offline/flags.h"
#include "record/quantity.h"
#include "util/fail.h"

#include <ctype.h>
#include <string.h>

enum {
    THREADS_MAX = 1024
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

void replay_from_flags(struct replay *replay, const struct arguments *arguments)
{
    *replay =
        (struct replay){.threads = (unsigned)flag_count(arguments, "threads", 0, THREADS_MAX)};
    bool several = arguments->operand_count > 1;
    const char *name = several ? "the run's traces" : arguments_only_operand(arguments, "TRACE");
    struct reader_options options = parse_options(arguments, name);
    input_open(&replay->input, arguments->operands, arguments->operand_count, &options);
}
