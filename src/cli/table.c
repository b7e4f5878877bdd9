/* Collects cells, and prints them in aligned columns. */
#include "cli/table.h"

#include "record/utf8.h"
#include "util/display.h"

#include <stdlib.h>

enum {
    COLUMN_GAP = 2
};

struct table table_create(const struct column *columns)
{
    struct table table = {.columns = columns};
    while (columns[table.column_count].heading) {
        table.column_count++;
    }
    return table;
}

void table_release(struct table *table)
{
    for (size_t i = 0; i < table->cell_count; i++) {
        free(table->cells[i]);
    }
    free(table->cells);
}

void table_add(struct table *table, const char *format, ...)
{
    char *text = MUST_FORMAT_REST(format);
    table->cells = must_resize(table->cells, table->cell_count + 1, sizeof *table->cells);
    table->cells[table->cell_count++] = display_clean(text);
    free(text);
}

void table_add_count(struct table *table, uint64_t count)
{
    table_add(table, "%s", display_count(count).text);
}

static int count_characters(const char *text)
{
    int count = 0;
    for (; *text; text++) {
        count += !utf8_is_continuation(*text);
    }
    return count;
}

/* The headings count as the first row. */
static const char *cell_at(const struct table *table, size_t index)
{
    return index < table->column_count ? table->columns[index].heading
                                       : table->cells[index - table->column_count];
}

void table_print(const struct table *table, FILE *out, int indent)
{
    size_t total = table->column_count + table->cell_count;
    int *widths = must_allocate(table->column_count, sizeof *widths);
    for (size_t i = 0; i < total; i++) {
        int *width = &widths[i % table->column_count];
        int length = count_characters(cell_at(table, i));
        *width = length > *width ? length : *width;
    }
    int owed = indent; /* spaces wait for the next text, so that no line ends in them */
    for (size_t i = 0; i < total; i++) {
        size_t column = i % table->column_count;
        const char *text = cell_at(table, i);
        int padding = widths[column] - count_characters(text);
        int before = table->columns[column].numeric ? padding : 0;
        if (*text) {
            fprintf(out, "%*s%s", owed + before, "", text);
            owed = -before;
        }
        owed += padding + COLUMN_GAP;
        if (column + 1 == table->column_count) {
            fputc('\n', out);
            owed = indent;
        }
    }
    free(widths);
}
