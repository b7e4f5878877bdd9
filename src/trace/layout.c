#include "trace/layout.h"

#include "trace/columns.h"
#include "trace/header.h"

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
    sample_profile(sample, 0);
    for (size_t i = 0; i < ARC_FIELDS; i++) {
        if (2 * sample->columns[i].figures <= sample->row_count) {
            return false;
        }
    }
    sample_profile(sample, header_end_of_words(sample));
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

/* A few words among numbers are more likely a fault than keys, and will be reported as one. */
static bool choose_kind_of_key(struct layout *layout, struct sample *sample,
                               struct message *problem)
{
    unsigned numbers = 0;
    unsigned words = 0;
    for (sample_rewind(sample, layout->preamble); sample_next_data(sample);) {
        struct field field = sample->rows.fields[layout->column];
        uint64_t key = 0;
        bool is_number = field_to_number_key(field, &key);
        if (!is_number && field_is_rounded(field)) {
            return message_set(problem,
                               "line %" PRIu64 ": %s looks like a key that a spreadsheet has "
                               "rounded. Export it in full, or pass --string-keys",
                               sample->rows.line, field_quote(field).text);
        }
        if (is_number && !field_is_address(field)) {
            numbers++;
        } else {
            words += !layout_repeats_header(layout, &sample->rows);
        }
    }
    layout->numbers = numbers >= 9 * words || (words == 1 && numbers >= 3);
    return true;
}

static bool find_keys(struct layout *layout, struct sample *sample,
                      const struct reader_options *options, struct message *problem)
{
    sample_measure(sample, layout->delimiter);
    layout->width = sample->width;
    layout->reach = sample->reach;
    return sample->row_count == 0 ||
           (header_find(layout, sample, options, problem) &&
            columns_choose(layout, sample, options->column, problem) &&
            (options->string_keys || choose_kind_of_key(layout, sample, problem)));
}

static bool survey(struct layout *layout, struct sample *sample,
                   const struct reader_options *options, enum reader_format hint)
{
    struct message *problem = sample->source->stream->problem;
    bool open = options->format == FORMAT_DETECT && !options->column && !options->delimiter;
    if (options->format == FORMAT_ARC || (open && looks_like_arc(sample, hint == FORMAT_ARC))) {
        sample->rows.delimiter = layout->delimiter = DELIMITER_BLANKS;
        layout->format = FORMAT_ARC;
        layout->preamble = header_end_of_words(sample);
        return true;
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
    return find_keys(layout, sample, options, problem);
}

/* Remarks and the header of a CSV file are no surprise. Anything else might have been a key. */
static void note_preamble(const struct layout *layout, struct sample *sample, struct message *note)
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

bool layout_survey(struct layout *layout, const struct rows *rows,
                   const struct reader_options *options, enum reader_format hint,
                   struct message *note)
{
    struct sample *sample = calloc(1, sizeof *sample);
    if (!sample) {
        return message_set(rows->stream->problem, "out of memory");
    }
    *layout = (struct layout){0};
    sample_start(sample, rows);
    bool found = survey(layout, sample, options, hint);
    if (found && options->header == HEADER_DETECT) {
        note_preamble(layout, sample, note);
    }
    free(sample);
    return found;
}

bool layout_repeats_header(const struct layout *layout, const struct rows *rows)
{
    return layout->header_line && (layout->width > 1 || layout->numbers) &&
           field_to_string_key(field_trim(rows->whole)) == layout->header_key;
}
