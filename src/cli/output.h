/* A file that the user asked for. It appears whole or not at all, and any error is a failure. */
#ifndef SACACHE_CLI_OUTPUT_H
#define SACACHE_CLI_OUTPUT_H

#include <stdio.h>

struct output {
    FILE *stream;
    const char *path;
    char *draft; /* renamed to `path` at the end; NULL if written in place */
};

/* "-" is standard output. Only one may be open at a time. */
struct output output_open(const char *path);
void output_close(struct output *output);

/* A usage error if writing `path` would destroy the file `input`. */
void output_protect_input(const char *path, const char *input);

#endif
