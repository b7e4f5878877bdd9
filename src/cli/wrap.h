/* Prose for a terminal. */
#ifndef SACACHE_CLI_WRAP_H
#define SACACHE_CLI_WRAP_H

#include "util/fail.h"

#include <stdio.h>

/* Prints a paragraph and a newline, each line from `indent`. The cursor stands at `column`. */
PRINTF_LIKE(4) void wrap_print(FILE *out, int column, int indent, const char *format, ...);

#endif
