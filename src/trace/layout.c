/* Surveys the first rows of a text for its format, its delimiter and its columns. */
#include "trace/layout.h"

#include "trace/detection.h"
#include "trace/headings.h"

#include <inttypes.h>
#include <stdlib.h>

enum {
    ARC_FIELDS = 4
};

/* Four numbers alone could be any table. In ARC's traces the last one numbers the lines. */
static bool looks_like_arc(struct sample *sample, bool named_so)
{
    sample_measure(sample, DELIMITER_BLANKS);
    if (sample->width != ARC_FIELDS || 2 * sample->width_count <= sample->row_count) {
        return false;
    }
    sample_count_columns(sample, 0);
    for (size_t i = 0; i < ARC_FIELDS; i++) {
        if (2 * sample->columns[i].figures <= sample->row_count) {
            return false;
        }
    }
    sample_count_columns(sample, header_end_of_words(sample));
    return named_so || (sample->row_count > 1 && !sample->columns[ARC_FIELDS - 1].skips);
}

static bool choose_delimiter(struct sample *sample, char *chosen, struct message *problem)
{
    unsigned best = 0;
    char rival = DELIMITER_NONE;
    for (const char *delimiter = ",;\t|"; *delimiter; delimiter++) {
        sample_measure(sample, *delimiter);
        if (2 * sample->split_count > sample->row_count && sample->width_count >= best) {
            rival = (char)(sample->width_count == best ? *chosen : DELIMITER_NONE);
            best = sample->width_count;
            *chosen = *delimiter;
        }
    }
    if (rival) {
        return message_set(problem,
                           "the columns could be split at '%c' or at '%s': say which with "
                           "--delimiter",
                           rival, *chosen == '\t' ? "tab" : (char[]){*chosen, 0});
    }
    if (!best) {
        sample_measure(sample, DELIMITER_BLANKS);
        *chosen = 2 * sample->width_count > sample->row_count ? DELIMITER_BLANKS : DELIMITER_NONE;
    }
    return true;
}

static bool looks_like_json(struct sample *sample)
{
    sample->rows.delimiter = DELIMITER_NONE;
    sample_rewind(sample, 0);
    if (!sample_next(sample) || sample->rows.fields[0].length == 0) {
        return false;
    }
    struct field line = sample->rows.fields[0];
    return (line.text[0] == '{' || line.text[0] == '[') &&
           (line.length == 1 || line.text[1] == '"' || line.text[1] == '{');
}

/* Leaves the sample's headings. False if there is not a row to misread. */
static bool read_headings(struct text_layout *layout, struct sample *sample)
{
    sample_count_columns(sample, layout->preamble);
    sample_rewind(sample, layout->header_line ? layout->header_line - 1 : layout->preamble);
    if (!(layout->header_line ? sample_next(sample) : sample_next_data(sample))) {
        return false;
    }
    if (layout->header_line) {
        headings_take(sample);
    }
    return true;
}

static bool find_keys(struct text_layout *layout, struct sample *sample,
                      const struct reader_options *options, struct message *warnings)
{
    sample_measure(sample, layout->delimiter);
    layout->width = sample->width;
    layout->reach = sample->reach;
    if (sample->row_count == 0) {
        return true;
    }
    if (!header_find(layout, sample, options, sample_problem(sample))) {
        return false;
    }
    if (!read_headings(layout, sample)) {
        return true;
    }
    if (!columns_choose(layout, sample, options->column)) {
        return false;
    }
    for (size_t i = 0; i < layout->key_count && (layout->header_line || layout->publisher); i++) {
        layout->keys[i].name = field_quote(sample->headings[layout->keys[i].index]);
    }
    layout->begins_with_figures =
        2 * sample->columns[0].figures > sample->row_count && !layout_is_key(layout, 0);
    return key_kind_choose(layout, sample, options, warnings) &&
           block_columns_choose(layout, sample, options, warnings);
}

static bool detect(struct text_layout *layout, struct sample *sample,
                   const struct reader_options *options, enum reader_format hint,
                   struct message *warnings)
{
    struct message *problem = sample_problem(sample);
    bool open = options->format == FORMAT_DETECT && !options->column && !options->delimiter;
    if (options->format == FORMAT_ARC || (open && looks_like_arc(sample, hint == FORMAT_ARC))) {
        sample->rows.delimiter = layout->delimiter = DELIMITER_BLANKS;
        layout->format = FORMAT_ARC;
        layout->preamble = header_end_of_words(sample);
        return !(options->paging.page_size || options->hex_keys) ||
               message_set(problem, "is of the format arc, whose lines are runs of decimal keys. "
                                    "To choose columns of it, pass --format csv");
    }
    if (open && looks_like_json(sample)) {
        return message_set(problem, "is JSON, which is no format of trace. A log from SACACHE_LOG "
                                    "is for 'sacache report'; SACACHE_TRACE records a trace");
    }
    layout->delimiter = options->delimiter;
    if (options->format != FORMAT_TEXT && !layout->delimiter &&
        !choose_delimiter(sample, &layout->delimiter, problem)) {
        return false;
    }
    bool is_csv = layout->delimiter || options->format == FORMAT_CSV || options->column ||
                  (options->format == FORMAT_DETECT && hint == FORMAT_CSV);
    layout->format = is_csv ? FORMAT_CSV : FORMAT_TEXT;
    return find_keys(layout, sample, options, warnings);
}

/* Remarks and the header of a CSV file are no surprise. Anything else might have been a key. */
static void note_preamble(const struct text_layout *layout, struct sample *sample,
                          struct message *note)
{
    const struct rows *rows = &sample->rows;
    for (sample_rewind(sample, 0); sample_next(sample) && rows->line <= layout->preamble;) {
        if (!rows_is_remark(rows) &&
            (rows->line != layout->header_line || layout->format != FORMAT_CSV)) {
            message_set(note,
                        "took line %" PRIu64 ", %s, for a title; the requests begin below line "
                        "%" PRIu64,
                        rows->line, field_quote(field_trim(rows->whole)).text, layout->preamble);
        }
    }
}

bool layout_detect(struct text_layout *layout, const struct rows *rows,
                   const struct reader_options *options, enum reader_format hint,
                   struct message *warnings)
{
    struct sample *sample = calloc(1, sizeof *sample);
    if (!sample) {
        return message_set(rows->stream->problem, "out of memory");
    }
    *layout = (struct text_layout){.key_count = 1, .size_column = NO_COLUMN};
    sample_start(sample, rows);
    bool found = detect(layout, sample, options, hint, warnings);
    if (found && options->header == HEADER_DETECT) {
        note_preamble(layout, sample, &warnings[WARNING_PASSED_OVER]);
    }
    free(sample);
    return found;
}

bool layout_is_key(const struct text_layout *layout, size_t column)
{
    for (size_t i = 0; i < layout->key_count; i++) {
        if (layout->keys[i].index == column) {
            return true;
        }
    }
    return false;
}

bool layout_is_list_of_numbers(const struct text_layout *layout)
{
    enum key_kind kind = layout->keys[0].kind;
    return layout->width == 1 && kind != KEYS_TEXT && kind != KEYS_VERBATIM;
}

bool layout_repeats_header(const struct text_layout *layout, const struct rows *rows)
{
    return layout->header_line && (layout->width > 1 || layout_is_list_of_numbers(layout)) &&
           field_to_string_key(field_trim(rows->whole)) == layout->header_key;
}
