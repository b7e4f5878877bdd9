/* The trace named on the command line. Whatever is wrong with it is a failure that says so. */
#ifndef SACACHE_CLI_OFFLINE_INPUT_H
#define SACACHE_CLI_OFFLINE_INPUT_H

#include "cli/arguments.h"
#include "trace/reader.h"

/* For the table of each subcommand that reads a trace. */
/* clang-format off */
#define INPUT_FLAGS                                                                                \
    {.name = "format", .placeholder = "F",                                                         \
     .help = "The trace's format: sacache, text, csv, oracle-general, arc, be32 or be64. By "      \
             "default it is detected; be32 and be64 only as the file's extension"},                \
    {.name = "column", .placeholder = "NAME|N",                                                    \
     .help = "The CSV column that holds the keys, by its name or its number from 1"},              \
    {.name = "delimiter", .placeholder = "C",                                                      \
     .help = "What splits the CSV columns: one character, tab or space"},                          \
    {.name = "header",                                                                             \
     .help = "The first row names the columns. With --no-header it is a request"},                 \
    {.name = "skip", .placeholder = "N", .help = "Pass over the first N lines"},                   \
    {.name = "string-keys", .help = "Compare keys as text, even if they look like numbers"}
/* clang-format on */

struct input {
    const char *name; /* for messages */
    FILE *file;
    uint64_t size; /* 0 if unknown */
    struct reader reader;
};

/* `input` must not move afterwards. */
void input_open(struct input *input, const struct arguments *arguments);
void input_close(struct input *input);

/* Call it once the trace has been read. Prints the warnings, if there is no failure. */
void input_check(const struct input *input);

bool input_is_recording(const struct input *input);

/* Those of the recorded run, or else the library's defaults. */
struct sacache_config input_settings(const struct input *input);

/* "t.csv (csv, column 5 'lbn')", to free. */
char *input_describe(const struct input *input);

#endif
