/* Rows of text, built once and shown on a terminal or in a page (cli/html/page.h). */
#ifndef SACACHE_CLI_TABLE_H
#define SACACHE_CLI_TABLE_H

#include "util/fail.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

struct column {
    const char *heading;
    bool numeric; /* aligned to the right */
};

struct table {
    const struct column *columns;
    size_t column_count;
    char **cells; /* row by row */
    size_t cell_count;
};

/* `columns` is ended by {0} and outlives the table. */
struct table table_create(const struct column *columns);
void table_release(struct table *table);

/* Each fills the next cell. A row ends when it is full. */
PRINTF_LIKE(2) void table_add(struct table *table, const char *format, ...);
void table_add_count(struct table *table, uint64_t count);

void table_print(const struct table *table, FILE *out, int indent);

#endif
