#include "trace/lines.h"

#include "trace/columns.h"

#include <endian.h>
#include <string.h>

enum {
    PLAIN_LINE_MAX = 32 /* no less than read_plain_number looks ahead */
};

static void skip_to_line(struct rows *rows, uint64_t line)
{
    while (rows->lines_read < line && rows_skip_line(rows)) {
    }
}

bool lines_start(struct lines *lines, struct stream *stream, const struct reader_options *options,
                 enum reader_format hint, struct message *note)
{
    rows_start(&lines->rows, stream);
    skip_to_line(&lines->rows, options->skip);
    if (!layout_survey(&lines->layout, &lines->rows, options, hint, note)) {
        return false;
    }
    lines->rows.delimiter = lines->layout.delimiter;
    skip_to_line(&lines->rows, lines->layout.preamble);
    return !message_is_set(stream->problem);
}

#define EACH_BYTE(byte) (UINT64_C(0x0101010101010101) * (byte))

/* The digits at the start of 8 bytes, all at once. Returns how many there are. */
static inline unsigned read_digits(const char *text, uint64_t *value)
{
    uint64_t bytes = 0;
    memcpy(&bytes, text, sizeof bytes);
    bytes = le64toh(bytes) ^ EACH_BYTE('0');
    uint64_t others = ((bytes + EACH_BYTE(0x80 - 10)) | bytes) & EACH_BYTE(0x80);
    unsigned count = others ? (unsigned)__builtin_ctzll(others) / 8 : 8;
    bytes = bytes << (32 - 4 * count) << (32 - 4 * count); /* a shift by 64 is undefined */
    bytes = (bytes * 10 + (bytes >> 8)) & UINT64_C(0x00ff00ff00ff00ff);
    bytes = (bytes * 100 + (bytes >> 16)) & UINT64_C(0x0000ffff0000ffff);
    *value = (uint32_t)(bytes * 10000 + (bytes >> 32));
    return count;
}

/* A line of digits alone. Returns the next line, or NULL to leave this one to the general path. */
static inline const char *read_plain_number(const char *line, uint64_t *key)
{
    static const uint64_t scales[] = {1,      10,      100,      1000,     10000,
                                      100000, 1000000, 10000000, 100000000};
    unsigned count = read_digits(line, key);
    const char *end = line + count;
    for (int more = 0; count == 8 && *end != '\n' && more < 2; more++, end += count) {
        uint64_t digits = 0;
        count = read_digits(end, &digits);
        if (__builtin_mul_overflow(*key, scales[count], key) ||
            __builtin_add_overflow(*key, digits, key)) {
            return NULL;
        }
    }
    if (__builtin_expect(*end == '\n' && end > line, 1)) {
        return end + 1;
    }
    return end > line && end[0] == '\r' && end[1] == '\n' ? end + 2 : NULL;
}

static size_t read_plain_numbers(struct rows *rows, uint64_t *keys, size_t room)
{
    stream_want(rows->stream, ROW_BYTES_MAX);
    const char *line = rows->stream->next;
    const char *end = rows->stream->end;
    size_t count = 0;
    for (; count < room && end - line >= PLAIN_LINE_MAX; count++) {
        uint64_t key = 0;
        const char *next = read_plain_number(line, &key);
        if (!next) {
            break;
        }
        keys[count] = key;
        line = next;
    }
    rows->stream->next = line;
    rows->lines_read += count;
    return count;
}

static bool next_row(struct rows *rows)
{
    while (rows_next(rows)) {
        if (!rows_is_remark(rows)) {
            return !rows->flaw || rows_fail(rows, "%s", rows->flaw);
        }
    }
    return false;
}

static bool take_key(const struct layout *layout, const struct rows *rows, uint64_t *key)
{
    if (!row_fits(rows, layout->width, layout->reach)) {
        return rows_fail(rows, "has %zu field%s, but most rows have %zu%s", rows->count,
                         rows->count == 1 ? "" : "s", layout->width,
                         layout->header_line ? "" : ". To take whole lines, pass --format text");
    }
    if (layout->begins_with_figures && layout->column > 0 && columns_is_total(rows->fields[0])) {
        return rows_fail(rows, "is a row of totals, not a request: remove it");
    }
    struct field field = rows->fields[layout->column];
    if (layout->numbers && field_to_number_key(field, key)) {
        return true;
    }
    if (field.length == 0) {
        return rows_fail(rows, "the key, in column %zu, is empty", layout->column + 1);
    }
    if (field_has_control(field)) {
        return rows_fail(rows, "%s holds a control character", field_quote(field).text);
    }
    *key = field_to_string_key(field);
    return !layout->numbers ||
           rows_fail(rows,
                     "%s is not a whole number, unlike the other keys. If it is a key all the "
                     "same, pass --string-keys",
                     field_quote(field).text);
}

static bool is_passed_over(const struct layout *layout, const struct rows *rows)
{
    return layout_repeats_header(layout, rows) ||
           (layout->numbers && layout->width == 1 && rows->fields[0].text[0] == '#');
}

static size_t read_keys(struct lines *lines, uint64_t *keys, size_t room)
{
    const struct layout *layout = &lines->layout;
    struct rows *rows = &lines->rows;
    bool plain = layout->numbers && layout->delimiter == DELIMITER_NONE && rows->line_end == '\n';
    size_t count = 0;
    while (count < room) {
        count += plain ? read_plain_numbers(rows, keys + count, room - count) : 0;
        if (count == room || !next_row(rows)) {
            break;
        }
        if (!is_passed_over(layout, rows)) {
            if (!take_key(layout, rows, &keys[count])) {
                break;
            }
            count++;
        }
    }
    return count;
}

static bool start_run(struct lines *lines)
{
    const struct rows *rows = &lines->rows;
    uint64_t length = 0;
    if (rows->count != 4 || !field_to_unsigned(rows->fields[0], &lines->run_key) ||
        !field_to_unsigned(rows->fields[1], &length)) {
        return rows_fail(rows, "%s is not of the form 'start count x y'",
                         field_quote(field_trim(rows->whole)).text);
    }
    if (length > LINES_RUN_MAX) {
        return rows_fail(rows, "the count is above the limit of %d", LINES_RUN_MAX);
    }
    if (length > 0 && lines->run_key + (length - 1) < lines->run_key) {
        return rows_fail(rows, "the run goes past the largest 64-bit key");
    }
    lines->run_left = length;
    return true;
}

static size_t read_runs(struct lines *lines, uint64_t *keys, size_t room)
{
    size_t count = 0;
    while (count < room && (lines->run_left > 0 || (next_row(&lines->rows) && start_run(lines)))) {
        for (; count < room && lines->run_left > 0; lines->run_left--) {
            keys[count++] = lines->run_key++;
        }
    }
    return count;
}

size_t lines_read(struct lines *lines, uint64_t *keys, size_t room)
{
    return lines->layout.format == FORMAT_ARC ? read_runs(lines, keys, room)
                                              : read_keys(lines, keys, room);
}
