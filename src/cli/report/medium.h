/* Where a report goes. It is composed once, for a terminal and a page alike. */
#ifndef SACACHE_CLI_REPORT_MEDIUM_H
#define SACACHE_CLI_REPORT_MEDIUM_H

#include "cli/table.h"

struct medium {
    FILE *out;
    bool is_page;
};

void medium_heading(const struct medium *medium, const char *text);
PRINTF_LIKE(2) void medium_paragraph(const struct medium *medium, const char *format, ...);
void medium_code(const struct medium *medium, const char *line);

/* Releases the table. */
void medium_table(const struct medium *medium, struct table *table);

#endif
