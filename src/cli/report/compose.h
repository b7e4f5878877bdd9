/* Merged logs, put into words, tables and pictures, or into JSON. */
#ifndef SACACHE_CLI_REPORT_COMPOSE_H
#define SACACHE_CLI_REPORT_COMPOSE_H

#include "analysis/logs/merge.h"

#include <stdio.h>

void compose_text(FILE *out, const struct merged *merged);

/* `traces` is as in charts.h, or NULL. */
void compose_page(FILE *out, const struct merged *merged, const char *traces);

/* Parts of the text, for the summary of a run. */
void compose_hit_ratio(FILE *out, const struct function_counts *all, uint64_t processes);
void compose_calls(FILE *out, const struct merged *merged);

/* docs/commands.md lists the fields. */
void report_write_json(FILE *out, const struct merged *merged);

#endif
