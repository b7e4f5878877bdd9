/* Merged logs as JSON. docs/commands.md lists the fields. */
#ifndef SACACHE_CLI_REPORT_JSON_H
#define SACACHE_CLI_REPORT_JSON_H

#include "analysis/logs/merge.h"

#include <stdio.h>

void report_write_json(FILE *out, const struct merged *merged);

#endif
