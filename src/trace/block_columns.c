/* Finds the size and the volume by name, and trusts a unit only if the values bear it out. */

#include "trace/detection.h"
#include "trace/headings.h"

static size_t offset_column(const struct text_layout *layout)
{
    return layout->keys[layout->key_count - 1].index;
}

/* An "address" may be one of a network. */
static bool key_is_offset(const struct text_layout *layout, const struct sample *sample)
{
    return layout->paging.page_size ||
           (layout->keys[layout->key_count - 1].kind != KEYS_TEXT &&
            heading_means(sample->headings[offset_column(layout)], MEANS_OFFSET));
}

/* Returns how many there are, and the first. */
static size_t find_sizes(const struct text_layout *layout, const struct sample *sample,
                         size_t *first)
{
    size_t count = 0;
    for (size_t i = layout->reach; i-- > 0;) {
        if (heading_means(sample->headings[i], MEANS_SIZE) && !layout_is_key(layout, i)) {
            *first = i;
            count++;
        }
    }
    return count;
}

static void warn_of_size(const struct text_layout *layout, const struct sample *sample,
                         struct message *warning)
{
    size_t column = 0;
    if (find_sizes(layout, sample, &column) > 0) {
        bool is_offset = key_is_offset(layout, sample);
        message_set(warning, "column %zu %s is unused, so %s", column + 1,
                    field_quote(sample->headings[column]).text,
                    is_offset ? WARNING_UNUSED_SIZE
                              : "each key takes one entry, whatever its size. If the keys are "
                                "offsets, pass --page-size");
    }
}

static bool choose_size(struct text_layout *layout, struct sample *sample, const char *given)
{
    if (given && heading_is(field_of(given), field_of("none"))) {
        return true;
    }
    if (given) {
        return columns_find(layout, sample, field_of(given), "size-column", &layout->size_column) &&
               (!layout_is_key(layout, layout->size_column) ||
                columns_ask(layout, sample, "the size cannot be part of the key", "size-column"));
    }
    size_t count = find_sizes(layout, sample, &layout->size_column);
    return count == 1 || layout->reach == 1 ||
           columns_ask(layout, sample,
                       count ? "more than one column could be the size"
                             : "no column is named as a size",
                       "size-column");
}

/* Whether the column's numbers, but for the odd one, are multiples of a sector. */
static bool holds_whole_sectors(const struct text_layout *layout, struct sample *sample,
                                size_t column)
{
    bool is_hexadecimal = column == offset_column(layout) &&
                          layout->keys[layout->key_count - 1].kind == KEYS_HEXADECIMAL;
    unsigned whole = 0;
    unsigned broken = 0;
    for (sample_rewind(sample, layout->preamble); sample_next_data(sample);) {
        uint64_t amount = 0;
        if ((is_hexadecimal ? field_to_hexadecimal_amount
                            : field_to_amount)(sample->rows.fields[column], &amount)) {
            *(amount % SECTOR_SIZE ? &broken : &whole) += 1;
        }
    }
    return whole >= 9 * broken;
}

static bool ask_for_unit(const struct sample *sample, size_t column, const char *what)
{
    return message_set(sample_problem(sample),
                       "cannot tell what the %ss in column %zu count: pass --%s-unit with 1 for "
                       "bytes, or 512 for sectors",
                       what, column + 1, what);
}

/* Some traces have an "offset" and a "size" that count sectors. */
static bool choose_offset_unit(struct text_layout *layout, struct sample *sample)
{
    size_t column = offset_column(layout);
    if (heading_means(sample->headings[column], MEANS_SECTORS)) {
        layout->paging.offset_unit = SECTOR_SIZE;
    } else if (heading_means(sample->headings[column], MEANS_BYTES) &&
               holds_whole_sectors(layout, sample, column)) {
        layout->paging.offset_unit = 1;
    }
    return layout->paging.offset_unit || ask_for_unit(sample, column, "offset");
}

static bool choose_size_unit(struct text_layout *layout, struct sample *sample, struct paging given)
{
    size_t column = layout->size_column;
    if (column != NO_COLUMN && heading_means(sample->headings[column], MEANS_SECTORS)) {
        layout->paging.size_unit = SECTOR_SIZE;
    } else if (column == NO_COLUMN || given.offset_unit == 1 ||
               holds_whole_sectors(layout, sample, column)) {
        layout->paging.size_unit = 1;
    }
    return layout->paging.size_unit || ask_for_unit(sample, column, "size");
}

static void find_volumes(struct text_layout *layout, const struct sample *sample)
{
    bool is_offset = key_is_offset(layout, sample);
    for (size_t i = 0; i < layout->reach && layout->volume_count < VOLUME_COLUMNS_MAX; i++) {
        struct field heading = sample->headings[i];
        if (!layout_is_key(layout, i) && (heading_means(heading, MEANS_VOLUME) ||
                                          (is_offset && heading_means(heading, MEANS_LOCATION)))) {
            layout->volumes[layout->volume_count++] =
                (struct volume_column){.index = i, .name = field_quote(heading)};
        }
    }
}

bool block_columns_choose(struct text_layout *layout, struct sample *sample,
                          const struct reader_options *options, struct message *warnings)
{
    layout->paging = options->paging;
    find_volumes(layout, sample);
    if (!layout->paging.page_size) {
        if (!options->size_column) {
            warn_of_size(layout, sample, &warnings[WARNING_SIZE]);
        }
        return true;
    }
    return choose_size(layout, sample, options->size_column) &&
           (layout->paging.offset_unit || choose_offset_unit(layout, sample)) &&
           (layout->paging.size_unit || choose_size_unit(layout, sample, options->paging));
}
