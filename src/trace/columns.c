/* Weighs the evidence that each column is the key, unless the user has named some. */
#include "trace/detection.h"

#include "record/text.h"
#include "trace/headings.h"

#include <inttypes.h>
#include <string.h>

/* What speaks for a column, least first. */
enum evidence {
    EVIDENCE_NONE,
    EVIDENCE_POSSIBLE,
    EVIDENCE_USUAL_NAME,
    EVIDENCE_NAMED_KEY
};

const char *columns_name_given(const char *column)
{
    return column && column[strspn(column, "0123456789, ")] ? column : NULL;
}

bool columns_is_wanted(struct field heading, const char *wanted)
{
    if (!wanted) {
        return heading_means(heading, MEANS_KEY);
    }
    for (struct field rest = field_of(wanted); rest.text;) {
        struct field name = field_next_item(&rest, ',');
        if (name.length > 0 && heading_is(heading, name)) {
            return true;
        }
    }
    return heading_is(heading, field_of(wanted));
}

bool columns_ask(const struct text_layout *layout, struct sample *sample, const char *doubt,
                 const char *flag)
{
    sample_rewind(sample, layout->header_line ? layout->header_line - 1 : layout->preamble);
    (layout->header_line ? sample_next : sample_next_data)(sample);
    char list[320];
    struct text text = TEXT_OVER(list);
    for (size_t i = 0; i < sample->rows.reach; i++) {
        struct field name = layout->publisher ? sample->headings[i] : sample->rows.fields[i];
        text_add(&text, "%s%zu %s", i ? ", " : "", i + 1, field_quote(name).text);
    }
    const char *more = layout->header_line ? "" : ", or take whole lines with --format text";
    if (strcmp(flag, "column") != 0) {
        more = ", or pass 'none'";
    } else if (layout->delimiter == DELIMITER_BLANKS && layout->width == 4) {
        more = ", or pass --format arc or --format text";
    }
    return message_set(sample_problem(sample),
                       "line %" PRIu64 ": %s. The columns are %s%s. Choose one with --%s%s",
                       sample->rows.line, doubt, list, text.cut ? "..." : "", flag, more);
}

static size_t count_named(const struct text_layout *layout, const struct sample *sample,
                          struct field name, size_t *column)
{
    size_t count = 0;
    for (size_t i = 0; i < layout->reach; i++) {
        if (heading_is(sample->headings[i], name)) {
            *column = i;
            count++;
        }
    }
    return count;
}

bool columns_find(const struct text_layout *layout, struct sample *sample, struct field name,
                  const char *flag, size_t *column)
{
    uint64_t number = 0;
    if (field_to_unsigned(name, &number)) {
        *column = number - 1;
        return (number > 0 && number <= layout->reach) ||
               columns_ask(layout, sample, "there is no column of that number", flag);
    }
    size_t count = count_named(layout, sample, name, column);
    struct message doubt = {0};
    message_set(&doubt, "%s column is named %s", count ? "more than one" : "no",
                field_quote(name).text);
    return count == 1 || columns_ask(layout, sample, doubt.text, flag);
}

static enum evidence evidence_for(struct field heading, const struct column_stats *column)
{
    if (heading_is(heading, field_of("key"))) {
        return EVIDENCE_NAMED_KEY;
    }
    /* An "id" that counts up may be no more than the number of the row. */
    bool numbers_rows = heading_is(heading, field_of("id")) && column->varies && !column->skips;
    if (heading_means(heading, MEANS_KEY) && !numbers_rows) {
        return EVIDENCE_USUAL_NAME;
    }
    return column->filled == 0 || heading_means(heading, MEANS_NO_KEY) ? EVIDENCE_NONE
                                                                       : EVIDENCE_POSSIBLE;
}

/* A column that never changes yields to one that does. */
static bool choose_by_evidence(struct text_layout *layout, struct sample *sample)
{
    unsigned best = 0;
    size_t rivals = 0;
    for (size_t i = 0; i < layout->reach; i++) {
        const struct column_stats *column = &sample->columns[i];
        enum evidence evidence = evidence_for(sample->headings[i], column);
        unsigned score = evidence == EVIDENCE_NONE ? 0 : 2 * evidence + column->varies;
        if (score > best) {
            best = score;
            rivals = 0;
            layout->keys[0].index = i;
        }
        rivals += score > 0 && score == best;
    }
    return rivals == 1 || layout->reach == 1 ||
           columns_ask(layout, sample,
                       rivals ? "more than one column could be the key"
                              : "no column could be the key",
                       "column");
}

static bool choose_listed(struct text_layout *layout, struct sample *sample, const char *list)
{
    layout->key_count = 0;
    for (struct field rest = field_of(list); rest.text; layout->key_count++) {
        size_t column = 0;
        if (layout->key_count == KEY_COLUMNS_MAX) {
            return message_set(sample_problem(sample), "a key may have %d columns at most",
                               KEY_COLUMNS_MAX);
        }
        if (!columns_find(layout, sample, field_next_item(&rest, ','), "column", &column)) {
            return false;
        }
        if (layout_is_key(layout, column)) {
            return message_set(sample_problem(sample), "--column has column %zu twice", column + 1);
        }
        layout->keys[layout->key_count].index = column;
    }
    return true;
}

/* The last column of a key is the one that pages are counted in. */
static void put_offset_last(struct text_layout *layout, const struct sample *sample)
{
    struct key_column *last = &layout->keys[layout->key_count - 1];
    for (struct key_column *key = layout->keys; key < last; key++) {
        if (heading_means(sample->headings[key->index], MEANS_OFFSET) &&
            !heading_means(sample->headings[last->index], MEANS_OFFSET)) {
            struct key_column offset = *key;
            *key = *last;
            *last = offset;
        }
    }
}

bool columns_choose(struct text_layout *layout, struct sample *sample, const char *column)
{
    if (!column) {
        return choose_by_evidence(layout, sample);
    }
    /* One name may have a comma in it. */
    if (columns_name_given(column) &&
        count_named(layout, sample, field_of(column), &layout->keys[0].index) == 1) {
        return true;
    }
    if (!choose_listed(layout, sample, column)) {
        return false;
    }
    put_offset_last(layout, sample);
    return true;
}
