/* Feeds a log to jansson line by line, and explains what it refuses. */
#include "analysis/logs/log_file.h"

#include "record/trace_format.h"
#include "util/display.h"
#include "util/fail.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* As the library spells them. Any other spelling is left to jansson. */
#define SETS_LINE " \"sets\": [\n"
static const char *const set_line[SET_COUNTS] = {
    "  {\"requests\": ", ", \"misses\": ", ", \"conflict\": ", ", \"evictions\": "};

enum {
    PIECE_MAX = 256, /* jansson asks for 1,024 */
    DIGITS_MAX = 18,
};

struct source {
    FILE *stream;
    struct log_file *file;
    char start[sizeof TRACE_MAGIC]; /* the first bytes, to tell what a foreign file is */
    uint64_t bytes_read;
    uint64_t bytes_parsed;
    bool in_sets;
    bool past_sets;
};

static bool take_set(struct log_file *file, const char *at)
{
    struct set_row row = {.set = file->sets_taken};
    for (enum count count = 0; count < SET_COUNTS; count++) {
        size_t length = strlen(set_line[count]);
        if (strncmp(at, set_line[count], length) != 0 || !isdigit((unsigned char)at[length])) {
            return false;
        }
        at += length;
        for (int digits = 0; digits < DIGITS_MAX && isdigit((unsigned char)*at); digits++) {
            row.counts.of[count] = row.counts.of[count] * 10 + (uint64_t)(*at++ - '0');
        }
    }
    if (strcmp(at, "},\n") != 0) {
        return false;
    }
    set_rows_add(&file->rows, &row);
    file->sets_taken++;
    return true;
}

/* A line, or the next part of a long one, with a zero after it. */
static size_t read_piece(struct source *source, char *piece)
{
    size_t size = 0;
    for (int byte = 0;
         size < PIECE_MAX && byte != '\n' && (byte = getc_unlocked(source->stream)) != EOF;) {
        if (source->bytes_read < strlen(TRACE_MAGIC)) {
            source->start[source->bytes_read] = (char)byte;
        }
        source->bytes_read++;
        piece[size++] = (char)byte;
    }
    piece[size] = '\0';
    return size;
}

static size_t read_more(void *buffer, size_t capacity, void *context)
{
    static const char byte_order_mark[] = "\xef\xbb\xbf";
    struct source *source = context;
    if (capacity <= PIECE_MAX) {
        return (size_t)-1;
    }
    size_t size = read_piece(source, buffer);
    while (source->in_sets && take_set(source->file, buffer)) {
        size = read_piece(source, buffer);
    }
    source->in_sets = !source->past_sets && strcmp(buffer, SETS_LINE) == 0;
    source->past_sets |= source->in_sets;
    if (source->bytes_parsed == 0 &&
        strncmp(buffer, byte_order_mark, strlen(byte_order_mark)) == 0) {
        memset(buffer, ' ', strlen(byte_order_mark));
    }
    source->bytes_parsed += size;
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

static const char *foreign_kind(const struct source *source)
{
    const char *start = source->start;
    if (source->bytes_read == 0) {
        return "the file is empty, not a log";
    }
    if (strcmp(start, TRACE_MAGIC) == 0) {
        return "this is a trace, not a log: give it to sacache sim or sacache advise";
    }
    if (strncmp(start, "\xff\xfe", 2) == 0 || strncmp(start, "\xfe\xff", 2) == 0) {
        return "the file is UTF-16, but a log is UTF-8: convert it with iconv";
    }
    if (is_compressed(start)) {
        return "the file is compressed: unpack it, or pipe it to 'sacache report -'";
    }
    return strchr(start, '{') ? NULL : "not a sacache log: it is not a JSON object";
}

static char *explain(const struct source *source, const json_error_t *syntax)
{
    if (ferror(source->stream) || errno == ENOMEM) {
        return must_format("%m");
    }
    if (foreign_kind(source)) {
        return must_format("%s", foreign_kind(source));
    }
    if (json_error_code(syntax) != json_error_end_of_input_expected && feof(source->stream) &&
        (uint64_t)syntax->position >= source->bytes_parsed) {
        return must_format("the log is cut off after %s bytes",
                           display_count(source->bytes_read).text);
    }
    return must_format("not valid JSON at line %ju, column %d: %s",
                       (uintmax_t)syntax->line + source->file->sets_taken, syntax->column,
                       syntax->text);
}

struct log_file log_file_parse(FILE *stream)
{
    struct log_file file = {0};
    struct source source = {.stream = stream, .file = &file};
    json_error_t syntax;
    errno = 0;
    file.root = json_load_callback(read_more, &source, JSON_REJECT_DUPLICATES, &syntax);
    file.problem = file.root ? NULL : explain(&source, &syntax);
    return file;
}
