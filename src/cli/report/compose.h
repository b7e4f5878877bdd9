/* Merged logs, put into words, tables and pictures. */
#ifndef SACACHE_CLI_REPORT_COMPOSE_H
#define SACACHE_CLI_REPORT_COMPOSE_H

#include "cli/report/merge.h"

#include <stdio.h>

void compose_summary(FILE *out, const struct merged *merged); /* the short one after a run */
void compose_text(FILE *out, const struct merged *merged);
void compose_page(FILE *out, const struct merged *merged, const char *trace); /* or NULL */

#endif
