/* Measures the width of the first rows, and profiles their columns. */
#include "trace/sample.h"

#include <string.h>

void sample_start(struct sample *sample, const struct rows *source)
{
    stream_want(source->stream, STREAM_CAPACITY);
    sample->source = source;
    sample->rows.stream = &sample->view;
    sample->rows.line_end = source->line_end;
}

void sample_rewind(struct sample *sample, uint64_t line)
{
    struct stream *view = &sample->view;
    *view = *sample->source->stream;
    while (!view->ended && view->end > view->next && view->end[-1] != sample->rows.line_end) {
        view->end--;
    }
    view->ended = true;
    view->problem = &sample->ignored;
    sample->rows.lines_read = sample->source->lines_read;
    sample->rows_read = 0;
    while (sample->rows.lines_read < line && rows_skip_line(&sample->rows)) {
    }
}

bool sample_next(struct sample *sample)
{
    return sample->rows_read++ < SAMPLE_ROWS_MAX && rows_next(&sample->rows);
}

bool sample_next_data(struct sample *sample)
{
    while (sample_next(sample)) {
        if (!rows_is_remark(&sample->rows) &&
            row_fits(&sample->rows, sample->width, sample->reach)) {
            return true;
        }
    }
    return false;
}

void sample_measure(struct sample *sample, char delimiter)
{
    struct {
        unsigned count;
        unsigned reach;
    } widths[ROW_FIELDS_MAX + 1] = {0};
    const struct rows *rows = &sample->rows;
    sample->rows.delimiter = delimiter;
    sample->row_count = sample->split_count = 0;
    sample->width = 0;
    for (sample_rewind(sample, 0); sample_next(sample);) {
        if (rows_is_remark(rows)) {
            continue;
        }
        sample->row_count++;
        if (rows->count > 1) {
            sample->split_count++;
            if (++widths[rows->count].count >= widths[sample->width].count) {
                sample->width = rows->count;
            }
            if (rows->reach > widths[rows->count].reach) {
                widths[rows->count].reach = (unsigned)rows->reach;
            }
        }
    }
    sample->width_count = widths[sample->width].count;
    sample->reach = sample->width ? widths[sample->width].reach : 1;
    sample->width = sample->width ? sample->width : 1;
}

static void count_field(struct column_stats *column, struct field field)
{
    uint64_t key = field_to_key(field);
    if (column->filled++ > 0) {
        column->varies |= key != column->last_key;
        column->skips |= key != column->last_key + 1;
    }
    column->last_key = key;
    column->figures += field_is_figure(field);
    column->words_before += column->figures == 0;
}

void sample_count_columns(struct sample *sample, uint64_t below_line)
{
    memset(sample->columns, 0, sample->width * sizeof *sample->columns);
    sample->row_count = 0;
    for (sample_rewind(sample, below_line); sample_next_data(sample); sample->row_count++) {
        for (size_t i = 0; i < sample->rows.reach; i++) {
            if (sample->rows.fields[i].length > 0) {
                count_field(&sample->columns[i], sample->rows.fields[i]);
            }
        }
    }
}
