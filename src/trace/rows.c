/* Splits lines at delimiters, and leaves rows with quotes to libcsv. */
#include "trace/rows.h"

#include <csv.h>
#include <inttypes.h>
#include <stdarg.h>
#include <string.h>

void rows_start(struct rows *rows, struct stream *stream)
{
    size_t size = stream_want(stream, STREAM_CAPACITY);
    bool only_returns = !memchr(stream->next, '\n', size) && memchr(stream->next, '\r', size);
    rows->stream = stream;
    rows->line_end = only_returns ? '\r' : '\n';
    rows->delimiter = DELIMITER_NONE;
    rows->lines_read = 0;
}

bool rows_fail(const struct rows *rows, const char *format, ...)
{
    struct message cause;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause.text, sizeof cause.text, format, arguments);
    va_end(arguments);
    return message_set(rows->stream->problem, "line %" PRIu64 ": %s", rows->line, cause.text);
}

/* Where the line at `start` ends, or else the window. */
static const char *end_of_line(const struct rows *rows, const char *start)
{
    const char *end = memchr(start, rows->line_end, (size_t)(rows->stream->end - start));
    return end ? end : rows->stream->end;
}

static void pass_line(struct rows *rows, const char *end)
{
    rows->stream->next = end + (end < rows->stream->end);
    rows->lines_read++;
}

bool rows_skip_line(struct rows *rows)
{
    if (stream_want(rows->stream, ROW_BYTES_MAX + 1) == 0) {
        return false;
    }
    const char *start = rows->stream->next;
    const char *end = end_of_line(rows, start);
    rows->line = rows->lines_read + 1;
    rows->whole = (struct field){start, (size_t)(end - start)};
    pass_line(rows, end);
    /* A byte-order mark may begin any line, where files were joined. */
    if (end - start >= 3 && memcmp(start, "\xef\xbb\xbf", 3) == 0) {
        rows->whole = (struct field){start + 3, rows->whole.length - 3};
    }
    return end - start <= ROW_BYTES_MAX ||
           rows_fail(rows, "is longer than the limit of %d bytes", ROW_BYTES_MAX);
}

static inline void add_field(struct rows *rows, const char *text, size_t length)
{
    if (rows->count == ROW_FIELDS_MAX) {
        rows->flaw = "has more than the limit of 1024 fields";
        return;
    }
    struct field field = field_trim((struct field){text, length});
    rows->fields[rows->count++] = field;
    if (field.length > 0) {
        rows->filled++;
        rows->reach = rows->count;
    }
}

static void clear_fields(struct rows *rows)
{
    rows->count = rows->filled = rows->reach = rows->unquoted_size = 0;
    rows->flaw = NULL;
}

static void split_at_blanks(struct rows *rows)
{
    struct field line = field_trim(rows->whole);
    for (size_t start = 0, at = 0; at <= line.length; at++) {
        if (at == line.length || line.text[at] == ' ' || line.text[at] == '\t') {
            if (at > start) {
                add_field(rows, line.text + start, at - start);
            }
            start = at + 1;
        }
    }
}

static void split_at_delimiter(struct rows *rows)
{
    const char *start = rows->whole.text;
    const char *end = start + rows->whole.length;
    for (const char *at = rows->delimiter == DELIMITER_NONE ? end : start; at < end; at++) {
        if (*at == rows->delimiter) {
            add_field(rows, start, (size_t)(at - start));
            start = at + 1;
        }
    }
    add_field(rows, start, (size_t)(end - start));
}

static bool has_quoted_field(const struct rows *rows)
{
    for (size_t i = 0; i < rows->reach; i++) {
        if (rows->fields[i].length > 0 && rows->fields[i].text[0] == '"') {
            return true;
        }
    }
    return false;
}

struct quoted_row {
    struct rows *rows;
    bool complete;
};

static void on_field(void *text, size_t length, void *context)
{
    struct rows *rows = ((struct quoted_row *)context)->rows;
    char *copy = rows->unquoted + rows->unquoted_size;
    if (length > 0) {
        memcpy(copy, text, length);
    }
    rows->unquoted_size += length;
    add_field(rows, copy, length);
}

static void on_row(int terminator, void *context)
{
    (void)terminator;
    ((struct quoted_row *)context)->complete = true;
}

static int is_newline(unsigned char byte)
{
    return byte == '\n';
}

/* Takes more lines while a quote is open. Returns what is wrong, or NULL. */
static const char *parse_quoted(struct rows *rows, struct csv_parser *parser)
{
    struct quoted_row row = {rows, false};
    struct field line = rows->whole;
    for (;;) {
        line.length -= line.length > 0 && line.text[line.length - 1] == '\r';
        if (csv_parse(parser, line.text, line.length, on_field, on_row, &row) != line.length ||
            csv_parse(parser, "\n", 1, on_field, on_row, &row) != 1) {
            return csv_error(parser) == CSV_EPARSE ? "has a quote out of place" : "out of memory";
        }
        if (row.complete) {
            return NULL;
        }
        const char *end = end_of_line(rows, rows->stream->next);
        if (rows->stream->next == rows->stream->end || end - rows->whole.text > ROW_BYTES_MAX) {
            return "has a quote that is not closed";
        }
        line = (struct field){rows->stream->next, (size_t)(end - rows->stream->next)};
        pass_line(rows, end);
    }
}

/* A flawed row is one line and one field, so that a survey can go on past it. */
static void split_quoted(struct rows *rows)
{
    const char *next_line = rows->stream->next;
    struct csv_parser parser;
    csv_init(&parser, CSV_STRICT);
    csv_set_delim(&parser, (unsigned char)rows->delimiter);
    csv_set_term_func(&parser, is_newline);
    clear_fields(rows);
    const char *flaw = parse_quoted(rows, &parser);
    csv_free(&parser);
    if (flaw) {
        rows->stream->next = next_line;
        rows->lines_read = rows->line;
        clear_fields(rows);
        add_field(rows, rows->whole.text, rows->whole.length);
        rows->flaw = flaw;
    }
}

bool rows_next(struct rows *rows)
{
    do {
        if (!rows_skip_line(rows)) {
            return false;
        }
        clear_fields(rows);
        if (rows->delimiter == DELIMITER_BLANKS) {
            split_at_blanks(rows);
        } else {
            split_at_delimiter(rows);
            if (has_quoted_field(rows)) {
                split_quoted(rows);
            }
        }
    } while (rows->filled == 0 && !rows->flaw);
    return true;
}

bool rows_is_remark(const struct rows *rows)
{
    struct field first = rows->fields[0];
    if (first.length == 1 && first.text[0] == '*') {
        return rows->filled == 1;
    }
    struct field line = field_trim(rows->whole);
    return line.length > 0 && line.text[0] == '#' && (line.length == 1 || line.text[1] == ' ');
}
