/* Tells titles and headers from requests, by their words and their figures. */
#include "trace/detection.h"

#include "record/ascii.h"
#include "trace/headings.h"

#include <inttypes.h>
#include <string.h>

enum {
    PREAMBLE_ROWS_MAX = 32,
    TITLE_ROWS_MAX = 3 /* above strings, where it is harder to tell */
};

/* Figures, from some row near the top on, but for the odd fault. */
static bool is_numeric(const struct column_stats *column)
{
    unsigned words_after = column->filled - column->figures - column->words_before;
    return column->figures > 0 && column->figures >= column->words_before / 2 &&
           column->words_before <= PREAMBLE_ROWS_MAX &&
           (column->figures >= 9 * words_after || (words_after == 1 && column->figures >= 3));
}

static bool has_numeric_column(const struct sample *sample)
{
    for (size_t i = 0; i < sample->width; i++) {
        if (is_numeric(&sample->columns[i])) {
            return true;
        }
    }
    return false;
}

static bool holds_figure(const struct sample *sample, bool in_any_column)
{
    for (size_t i = 0; i < sample->rows.reach; i++) {
        if ((in_any_column || is_numeric(&sample->columns[i])) &&
            field_is_figure(sample->rows.fields[i])) {
            return true;
        }
    }
    return false;
}

/* As a header or a request does, and a title padded with delimiters does not. */
static bool spans_columns(const struct sample *sample)
{
    size_t used = 0;
    for (size_t i = 0; i < sample->width; i++) {
        used += 2 * sample->columns[i].filled > sample->row_count;
    }
    return row_fits(&sample->rows, sample->width, sample->reach) &&
           2 * sample->rows.filled >= used &&
           (sample->rows.filled > 1 || used <= 1 || sample->rows.fields[0].length == 0);
}

static bool next_near_top(struct sample *sample)
{
    return sample->rows_read < PREAMBLE_ROWS_MAX && sample_next(sample);
}

static bool take_header(struct text_layout *layout, const struct sample *sample)
{
    layout->header_line = sample->rows.line;
    layout->header_key = field_to_string_key(field_trim(sample->rows.whole));
    layout->preamble = sample->rows.lines_read;
    return true;
}

static bool names_key(const struct rows *rows, const char *wanted)
{
    for (size_t i = 0; i < rows->reach; i++) {
        if (columns_is_wanted(rows->fields[i], wanted)) {
            return true;
        }
    }
    return false;
}

static bool find_by_name(struct text_layout *layout, struct sample *sample, const char *wanted)
{
    for (sample_rewind(sample, 0); next_near_top(sample);) {
        if (spans_columns(sample) && !holds_figure(sample, false) &&
            names_key(&sample->rows, wanted)) {
            return take_header(layout, sample);
        }
    }
    return false;
}

static bool find_first_row(struct text_layout *layout, struct sample *sample)
{
    for (sample_rewind(sample, 0); sample_next_data(sample);) {
        if (spans_columns(sample)) {
            return take_header(layout, sample);
        }
    }
    return false;
}

/* The last row of words above the first figure. */
static void find_above_figures(struct text_layout *layout, struct sample *sample)
{
    for (sample_rewind(sample, 0); next_near_top(sample);) {
        bool remark = rows_is_remark(&sample->rows);
        bool spans = spans_columns(sample);
        if (!remark && holds_figure(sample, !spans) && (spans || sample->rows.filled > 1)) {
            return;
        }
        if (spans && !remark) {
            take_header(layout, sample);
        }
        layout->preamble = sample->rows.lines_read;
    }
}

uint64_t header_end_of_words(struct sample *sample)
{
    uint64_t end = 0;
    for (sample_rewind(sample, 0); next_near_top(sample);) {
        struct field first = sample->rows.fields[0];
        if (first.length > 0 && ascii_is_digit(first.text[0])) {
            return end;
        }
        end = sample->rows.lines_read;
    }
    return 0;
}

static bool ask(struct sample *sample, struct message *problem)
{
    sample_rewind(sample, 0);
    return !sample_next_data(sample) ||
           message_set(problem,
                       "line %" PRIu64 ": %s could be a header or a request: say which with "
                       "--header or --no-header",
                       sample->rows.line, field_quote(field_trim(sample->rows.whole)).text);
}

static bool has_space(struct field field)
{
    return memchr(field.text, ' ', field.length) != NULL;
}

/* One column of numbers. A bare word above only a few of them may as well be a key. */
static bool find_above_list(struct text_layout *layout, struct sample *sample, const char *wanted,
                            struct message *problem)
{
    const struct column_stats *column = &sample->columns[0];
    for (sample_rewind(sample, 0); sample_next_data(sample) && !holds_figure(sample, true);) {
        struct field word = sample->rows.fields[0];
        if (!has_space(word) && ascii_is_digit(word.text[0])) {
            break; /* a broken number, which the reader will report */
        }
        if (!has_space(word) && !columns_is_wanted(word, wanted) && layout->format != FORMAT_CSV &&
            column->figures < 8 * column->words_before) {
            return ask(sample, problem);
        }
        take_header(layout, sample);
    }
    return true;
}

/* Only a usual name, at the top or below a gap or a phrase, and never again, is a header. */
static void find_above_strings(struct text_layout *layout, struct sample *sample)
{
    const struct rows *rows = &sample->rows;
    uint64_t gaps = 0;
    bool below_phrases = true;
    for (sample_rewind(sample, 0); sample_next(sample);) {
        bool after_gap = rows->line - sample->source->lines_read - sample->rows_read > gaps;
        gaps += after_gap;
        if (layout->header_line) {
            if (field_to_string_key(field_trim(rows->whole)) == layout->header_key) {
                layout->header_line = layout->preamble = 0;
                return;
            }
        } else if ((below_phrases || (after_gap && gaps == 1)) &&
                   sample->rows_read <= TITLE_ROWS_MAX + 1 &&
                   columns_is_wanted(rows->fields[0], NULL)) {
            take_header(layout, sample);
        }
        below_phrases &= has_space(rows->fields[0]);
    }
}

/* Phrases above keys that are all single words may well be a title. */
static bool rule_out_title(struct sample *sample, struct message *problem)
{
    unsigned phrases = 0;
    unsigned words = 0;
    uint64_t line = 0;
    struct quotation phrase = {""};
    for (sample_rewind(sample, 0); sample_next_data(sample);) {
        if (!has_space(sample->rows.fields[0])) {
            words++;
        } else if (words > 0 || ++phrases > TITLE_ROWS_MAX) {
            return true;
        } else {
            line = sample->rows.line;
            phrase = field_quote(sample->rows.fields[0]);
        }
    }
    return phrases == 0 || words <= phrases ||
           message_set(problem,
                       "line %" PRIu64 ": %s could be a title or a request: say which with "
                       "--skip %" PRIu64 " or --no-header",
                       line, phrase.text, line);
}

/* A title may stand above it, but a header has the last word on the names. */
static bool find_published_shape(struct text_layout *layout, struct sample *sample,
                                 enum reader_header header)
{
    struct text_layout above = *layout;
    if (header == HEADER_DETECT) {
        find_above_figures(&above, sample);
    }
    layout->publisher = above.header_line ? NULL : headings_supply(sample, above.preamble);
    layout->preamble = layout->publisher ? above.preamble : 0;
    return layout->publisher != NULL;
}

bool header_find(struct text_layout *layout, struct sample *sample,
                 const struct reader_options *options, struct message *problem)
{
    const char *wanted = columns_name_given(options->column);
    sample_count_columns(sample, 0);
    if (options->header != HEADER_PRESENT &&
        find_published_shape(layout, sample, options->header)) {
        return true;
    }
    if (options->header == HEADER_ABSENT) {
        return true;
    }
    bool numeric = has_numeric_column(sample);
    bool is_list = sample->width == 1;
    if (is_list && numeric && sample->columns[0].words_before > 0 && !options->string_keys &&
        !options->hex_keys && options->header == HEADER_DETECT) {
        return find_above_list(layout, sample, wanted, problem);
    }
    if (layout->format == FORMAT_CSV && find_by_name(layout, sample, wanted)) {
        return true;
    }
    if (numeric && (!is_list || options->header == HEADER_PRESENT)) {
        find_above_figures(layout, sample);
    }
    if (options->header == HEADER_PRESENT || wanted) {
        return layout->header_line || find_first_row(layout, sample) || ask(sample, problem);
    }
    if (layout->format == FORMAT_TEXT && !numeric) {
        find_above_strings(layout, sample);
        return layout->header_line || options->format == FORMAT_TEXT ||
               rule_out_title(sample, problem);
    }
    return numeric || layout->format == FORMAT_TEXT || ask(sample, problem);
}
