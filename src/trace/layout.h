/* Where the keys of a text are. Its first rows decide, and every later row must agree. */
#ifndef SACACHE_TRACE_LAYOUT_H
#define SACACHE_TRACE_LAYOUT_H

#include "trace/reader_options.h"
#include "trace/rows.h"

struct layout {
    enum reader_format format; /* text, CSV or ARC */
    char delimiter;
    size_t width; /* with `reach`, for row_fits */
    size_t reach;
    uint64_t header_line;         /* 0 if there is none */
    uint64_t header_key;          /* of its whole text, to know it again where files were joined */
    uint64_t preamble;            /* the last line above the requests, or 0 */
    size_t column;                /* from 0 */
    struct quotation column_name; /* empty without a header */
    bool begins_with_figures;     /* in its first column, so that a word there stands out */
    bool numbers;                 /* the keys are numbers rather than strings */
};

/*
 * `hint` is the format that the file's name suggests. False, with the stream's problem set, if the
 * text could be read in more ways than one. `note` may get a word on what was passed over.
 */
bool layout_survey(struct layout *layout, const struct rows *rows,
                   const struct reader_options *options, enum reader_format hint,
                   struct message *note);

/* Whether the current row is the header again. */
bool layout_repeats_header(const struct layout *layout, const struct rows *rows);

#endif
