/*
 * One self-contained page, with no script and nothing fetched. All text is escaped. Write to the
 * stream of an `output` (cli/output.h); charts and heat maps go to the same stream.
 */
#ifndef SACACHE_CLI_HTML_PAGE_H
#define SACACHE_CLI_HTML_PAGE_H

#include "cli/table.h"

void page_begin(FILE *out, const char *title);
void page_end(FILE *out);

void page_table(FILE *out, const struct table *table);

/* A headline figure. Those that follow one another stand side by side. */
void page_figure(FILE *out, const char *value, const char *label);

#endif
