/* Says why a test's process ends. */
#include "support/check.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    EXIT_SKIPPED = 77
};

char check_context[600];

void check_failed(const char *file, int line, const char *condition)
{
    fprintf(stderr, "%s:%d: %s does not hold (%m) %s\n", file, line, condition, check_context);
    _exit(EXIT_FAILURE);
}

void skip(const char *reason)
{
    fprintf(stderr, "skipped: %s\n", reason);
    _exit(EXIT_SKIPPED);
}
