/* The first rows of a text, to be read any number of times without being consumed. */
#ifndef SACACHE_TRACE_SAMPLE_H
#define SACACHE_TRACE_SAMPLE_H

#include "trace/pages.h"
#include "trace/rows.h"

enum {
    SAMPLE_ROWS_MAX = 1000
};

/* What a column holds, in the rows that fit. */
struct column_stats {
    unsigned filled;
    unsigned figures;
    unsigned words_before; /* its first figure */
    bool varies;
    bool skips; /* it does not count up by one from each row to the next */
    uint64_t last_key;
};

struct sample {
    struct rows rows; /* the current row, and the delimiter in use */
    unsigned rows_read;

    /* From sample_measure. */
    unsigned row_count;
    unsigned split_count; /* of rows with several fields */
    unsigned width_count; /* of rows with `width` fields */
    size_t width;         /* the commonest number of fields above one, or else one */
    size_t reach;         /* of the rows of that width */

    struct column_stats columns[ROW_FIELDS_MAX]; /* from sample_count_columns */

    struct field headings[ROW_FIELDS_MAX]; /* empty where a column has no name */
    char heading_text[ROW_BYTES_MAX];

    const struct rows *source;
    struct stream view;
    struct message ignored; /* the real reading will meet the same problem */
};

void sample_start(struct sample *sample, const struct rows *source);

/* Goes back to the first row below this line. */
void sample_rewind(struct sample *sample, uint64_t line);
bool sample_next(struct sample *sample);
bool sample_next_data(struct sample *sample); /* passes over remarks, and rows that do not fit */

void sample_measure(struct sample *sample, char delimiter);
void sample_count_columns(struct sample *sample, uint64_t below_line);

/* That of the real stream. */
static inline struct message *sample_problem(const struct sample *sample)
{
    return sample->source->stream->problem;
}

/* Empty fields at the end of a row may come and go. */
static inline bool row_fits(const struct rows *rows, size_t width, size_t reach)
{
    return rows->reach <= width && rows->count >= reach && !rows->flaw;
}

#endif
