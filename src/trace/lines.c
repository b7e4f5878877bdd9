/* Turns rows into keys, with a fast path for lines that are plain numbers. */
#include "trace/lines.h"

#include "cache/hash.h"
#include "record/text.h"
#include "trace/detection.h"
#include "trace/headings.h"

#include <endian.h>
#include <inttypes.h>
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
                 enum reader_format hint, struct message *warnings)
{
    lines->warnings = warnings;
    rows_start(&lines->rows, stream);
    skip_to_line(&lines->rows, options->skip);
    if (!layout_detect(&lines->layout, &lines->rows, options, hint, warnings)) {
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

static bool is_passed_over(const struct text_layout *layout, const struct rows *rows)
{
    return layout_repeats_header(layout, rows) ||
           (layout_is_list_of_numbers(layout) && rows->fields[0].text[0] == '#');
}

static bool check_row(const struct text_layout *layout, const struct rows *rows)
{
    if (!row_fits(rows, layout->width, layout->reach)) {
        return rows_fail(rows, "has %zu field%s, but most rows have %zu%s", rows->count,
                         rows->count == 1 ? "" : "s", layout->width,
                         layout->header_line ? "" : ". To take whole lines, pass --format text");
    }
    struct field first = rows->fields[0];
    if (layout->begins_with_figures && first.length > 0 && first.text[0] > '9' &&
        heading_means(first, MEANS_TOTAL)) {
        return rows_fail(rows, "is a row of totals, not a request: remove it");
    }
    return true;
}

/* To the last row, since a trace may hold one disk after another. */
static void watch_volumes(struct lines *lines)
{
    for (size_t i = 0; i < lines->layout.volume_count; i++) {
        uint64_t value = field_to_key(lines->rows.fields[lines->layout.volumes[i].index]);
        if (!lines->started) {
            lines->volumes[i].first_value = value;
        } else if (value != lines->volumes[i].first_value && !lines->volumes[i].line) {
            lines->volumes[i].line = lines->rows.line;
        }
    }
    lines->started = true;
}

static void warn_of_volumes(const struct lines *lines)
{
    const struct text_layout *layout = &lines->layout;
    char names[sizeof(struct message)];
    char numbers[sizeof(struct message)];
    struct text named = TEXT_OVER(names);
    struct text listed = TEXT_OVER(numbers);
    for (size_t i = 0; i < layout->volume_count; i++) {
        if (lines->volumes[i].line) {
            const struct volume_column *volume = &layout->volumes[i];
            text_add(&named, "%scolumn %zu %s varies from line %" PRIu64,
                     named.length ? " and " : "", volume->index + 1, volume->name.text,
                     lines->volumes[i].line);
            text_add(&listed, "%zu,", volume->index + 1);
        }
    }
    for (size_t i = 0; i < layout->key_count; i++) {
        text_add(&listed, "%s%zu", i ? "," : "", layout->keys[i].index + 1);
    }
    if (named.length > 0) {
        message_set(&lines->warnings[WARNING_VOLUME],
                    "%s, but is no part of the key, so requests that differ only there count as "
                    "repeats. To tell them apart, pass --column %s",
                    names, numbers);
    }
}

static bool read_amount(const struct rows *rows, size_t column, bool is_hexadecimal,
                        const char *what, uint64_t *amount)
{
    struct field field = rows->fields[column];
    return (is_hexadecimal ? field_to_hexadecimal_amount : field_to_amount)(field, amount) ||
           rows_fail(rows, "the %s, %s, is not a whole number from 0 to 2^64 - 1", what,
                     field_quote(field).text);
}

static bool read_pages(const struct text_layout *layout, const struct rows *rows,
                       struct key_run *pages)
{
    const struct key_column *key = &layout->keys[layout->key_count - 1];
    uint64_t offset = 0;
    uint64_t size = 1;
    if (!read_amount(rows, key->index, key->kind == KEYS_HEXADECIMAL, "offset", &offset) ||
        (layout->size_column != NO_COLUMN &&
         !read_amount(rows, layout->size_column, false, "size", &size))) {
        return false;
    }
    const char *fault = pages_of_request(layout->paging, offset, size, pages);
    return !fault || rows_fail(rows, "%s", fault);
}

/* A key of several columns is the last one plus a hash of the others, so pages stay a run. */
static bool read_request(const struct text_layout *layout, const struct rows *rows,
                         struct key_run *run)
{
    const struct key_column *last = &layout->keys[layout->key_count - 1];
    struct key_run keys = {.left = 1};
    uint64_t base = 0;
    for (const struct key_column *column = layout->keys; column < last; column++) {
        uint64_t part = 0;
        if (!key_kind_read(column, rows, &part)) {
            return false;
        }
        base = hash_mix(hash_mix(base + 1) + part);
    }
    if (!(layout->paging.page_size ? read_pages(layout, rows, &keys)
                                   : key_kind_read(last, rows, &keys.next))) {
        return false;
    }
    *run = (struct key_run){base + keys.next, keys.left};
    return true;
}

static bool read_arc_line(const struct rows *rows, struct key_run *run)
{
    uint64_t start = 0;
    uint64_t length = 0;
    if (rows->count != 4 || !field_to_unsigned(rows->fields[0], &start) ||
        !field_to_unsigned(rows->fields[1], &length)) {
        return rows_fail(rows, "%s is not of the form 'start count x y'",
                         field_quote(field_trim(rows->whole)).text);
    }
    if (length > RUN_KEYS_MAX) {
        return rows_fail(rows, "the count is above the limit of %d", RUN_KEYS_MAX);
    }
    if (length > 0 && start + (length - 1) < start) {
        return rows_fail(rows, "the run goes past the largest 64-bit key");
    }
    *run = (struct key_run){start, length};
    return true;
}

/* Leaves the keys of the next row, if it has any, in the run. */
static bool start_run(struct lines *lines)
{
    const struct text_layout *layout = &lines->layout;
    struct rows *rows = &lines->rows;
    if (!next_row(rows)) {
        warn_of_volumes(lines);
        return false;
    }
    if (layout->format == FORMAT_ARC) {
        return read_arc_line(rows, &lines->run);
    }
    if (is_passed_over(layout, rows)) {
        return true;
    }
    if (!check_row(layout, rows)) {
        return false;
    }
    watch_volumes(lines);
    return read_request(layout, rows, &lines->run);
}

size_t lines_read(struct lines *lines, uint64_t *keys, size_t room)
{
    const struct text_layout *layout = &lines->layout;
    bool plain = layout->keys[0].kind == KEYS_NUMBERS && !layout->paging.page_size &&
                 layout->delimiter == DELIMITER_NONE && lines->rows.line_end == '\n';
    size_t count = 0;
    do {
        count += key_run_take(&lines->run, keys + count, room - count);
        count += plain ? read_plain_numbers(&lines->rows, keys + count, room - count) : 0;
    } while (count < room && start_run(lines));
    return count;
}
