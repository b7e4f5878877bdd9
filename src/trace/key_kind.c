/* Counts the numbers and the words in a key column's first rows, and reads its values to match. */
#include "trace/detection.h"

#include <inttypes.h>

struct key_stats {
    unsigned decimals;
    unsigned hexadecimals; /* with 0x */
    unsigned words;
    unsigned unlike_hexadecimal; /* of any of them, with a byte that is no hexadecimal digit */
    bool has_capitals;
    bool has_small_letters;
    bool has_leading_zero;
    bool lengths_differ;
    size_t length;
};

static void count_digits(struct key_stats *key_stats, struct field field)
{
    uint64_t unused = 0;
    key_stats->unlike_hexadecimal += !field_to_hexadecimal_key(field, &unused);
    key_stats->has_leading_zero |= field.length > 1 && field.text[0] == '0';
    key_stats->lengths_differ |= key_stats->length > 0 && key_stats->length != field.length;
    key_stats->length = field.length;
    for (size_t i = 0; i < field.length; i++) {
        key_stats->has_capitals |= field.text[i] >= 'A' && field.text[i] <= 'F';
        key_stats->has_small_letters |= field.text[i] >= 'a' && field.text[i] <= 'f';
    }
}

static bool count_keys(struct key_stats *key_stats, const struct text_layout *layout,
                       struct sample *sample, size_t column)
{
    for (sample_rewind(sample, layout->preamble); sample_next_data(sample);) {
        struct field field = sample->rows.fields[column];
        uint64_t key = 0;
        bool is_number = field_to_number_key(field, &key);
        if (!is_number && field_is_rounded(field)) {
            return message_set(sample_problem(sample),
                               "line %" PRIu64 ": %s looks like a key that a spreadsheet has "
                               "rounded. Export it in full, or pass --string-keys",
                               sample->rows.line, field_quote(field).text);
        }
        if (is_number && !field_is_address(field)) {
            *(field_has_0x(field) ? &key_stats->hexadecimals : &key_stats->decimals) += 1;
        } else if (layout_repeats_header(layout, &sample->rows)) {
            continue;
        } else {
            key_stats->words++;
        }
        count_digits(key_stats, field);
    }
    return true;
}

/* A few words among numbers are more likely a fault than keys, and will be reported as one. */
static bool is_mostly(unsigned numbers, unsigned words)
{
    return numbers >= 9 * words || (words == 1 && numbers >= 3);
}

static enum key_kind kind_of(const struct key_stats *key_stats)
{
    if (is_mostly(key_stats->decimals, key_stats->words + key_stats->hexadecimals)) {
        return KEYS_NUMBERS;
    }
    return is_mostly(key_stats->decimals + key_stats->hexadecimals, key_stats->words)
               ? KEYS_NUMBERS_OR_TEXT
               : KEYS_TEXT;
}

static bool may_spell_one_number_twice(const struct key_stats *key_stats)
{
    return key_stats->unlike_hexadecimal == 0 &&
           ((key_stats->has_capitals && key_stats->has_small_letters) ||
            (key_stats->has_leading_zero && key_stats->lengths_differ));
}

bool key_kind_choose(struct text_layout *layout, struct sample *sample,
                     const struct reader_options *options, struct message *warnings)
{
    for (size_t i = 0; i < layout->key_count; i++) {
        struct key_column *column = &layout->keys[i];
        bool is_last = i + 1 == layout->key_count;
        struct key_stats key_stats = {0};
        if (is_last && options->hex_keys) {
            column->kind = KEYS_HEXADECIMAL;
        } else if (is_last && options->paging.page_size) {
            column->kind = KEYS_NUMBERS;
        } else if (options->string_keys) {
            column->kind = KEYS_VERBATIM;
        } else if (count_keys(&key_stats, layout, sample, column->index)) {
            column->kind = kind_of(&key_stats);
        } else {
            return false;
        }
        if (is_last && column->kind == KEYS_TEXT && may_spell_one_number_twice(&key_stats)) {
            message_set(&warnings[WARNING_HEXADECIMAL],
                        "the keys look hexadecimal but lack 0x, so they are compared as text: 1f, "
                        "1F and 001f are three keys. With --hex-keys they are one");
        }
    }
    return true;
}

static bool read_number(enum key_kind kind, struct field field, uint64_t *key)
{
    switch (kind) {
    case KEYS_VERBATIM:
        return false;
    case KEYS_TEXT:
        return field_has_0x(field) && field_to_hexadecimal_key(field, key);
    case KEYS_HEXADECIMAL:
        return field_to_hexadecimal_key(field, key);
    default:
        return field_to_number_key(field, key);
    }
}

bool key_kind_read(const struct key_column *column, const struct rows *rows, uint64_t *key)
{
    struct field field = rows->fields[column->index];
    if (read_number(column->kind, field, key)) {
        return true;
    }
    if (field.length == 0) {
        return rows_fail(rows, "the key, in column %zu, is empty", column->index + 1);
    }
    if (field_has_control(field)) {
        return rows_fail(rows, "%s holds a control character", field_quote(field).text);
    }
    if (column->kind == KEYS_HEXADECIMAL) {
        return rows_fail(rows, "%s is not a hexadecimal number", field_quote(field).text);
    }
    *key = field_to_string_key(field);
    return column->kind != KEYS_NUMBERS ||
           rows_fail(rows,
                     "%s is not a whole number, unlike the other keys. If it is a key all the "
                     "same, pass --string-keys",
                     field_quote(field).text);
}
