/* Cuts text into rows, and rows into trimmed and unquoted fields. */
#ifndef SACACHE_TRACE_ROWS_H
#define SACACHE_TRACE_ROWS_H

#include "trace/field.h"
#include "trace/stream.h"

enum {
    ROW_BYTES_MAX = STREAM_CAPACITY / 4,
    ROW_FIELDS_MAX = 1024,
    DELIMITER_NONE = '\0',  /* the line is one field */
    DELIMITER_BLANKS = ' ', /* any run of spaces and tabs; quotes are then plain text */
};

struct rows {
    struct stream *stream;
    char line_end;
    char delimiter;
    uint64_t lines_read;

    /* The current row. Its text lasts until the next. */
    uint64_t line; /* where it begins, from 1 */
    struct field whole;
    struct field fields[ROW_FIELDS_MAX];
    size_t count;
    size_t filled;    /* the fields that are not empty */
    size_t reach;     /* the fields up to the last that is not empty */
    const char *flaw; /* why it could not be split, or NULL */

    char unquoted[ROW_BYTES_MAX];
    size_t unquoted_size;
};

/* Lines end in LF, with or without CR; or in CR if the stream's window holds no LF. */
void rows_start(struct rows *rows, struct stream *stream);

/* Each is false at the end, or with the stream's problem set. */
bool rows_skip_line(struct rows *rows);
bool rows_next(struct rows *rows); /* passes over rows with nothing in them */

/* A comment, or the lone * that marks a phase in the LIRS traces. */
bool rows_is_remark(const struct rows *rows);

/* Sets the stream's problem, with the line. Always returns false. */
__attribute__((format(printf, 2, 3))) bool rows_fail(const struct rows *rows, const char *format,
                                                     ...);

#endif
