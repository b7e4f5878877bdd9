/* Where a report goes. It is composed once, for a terminal and a page alike. */
#ifndef SACACHE_CLI_DOCUMENT_H
#define SACACHE_CLI_DOCUMENT_H

#include "cli/table.h"

struct document {
    FILE *out;
    bool is_page;
};

PRINTF_LIKE(2) void document_heading(const struct document *document, const char *format, ...);
PRINTF_LIKE(2) void document_paragraph(const struct document *document, const char *format, ...);
void document_code(const struct document *document, const char *line);

/* Releases the table. */
void document_table(const struct document *document, struct table *table);

#endif
