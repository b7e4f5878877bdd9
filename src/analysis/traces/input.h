/* The trace named on the command line. Whatever is wrong with it is a failure that says so. */
#ifndef SACACHE_ANALYSIS_TRACES_INPUT_H
#define SACACHE_ANALYSIS_TRACES_INPUT_H

#include "cli/arguments.h"
#include "trace/reader.h"

#define INPUT_FORMATS "sacache, text, csv, oracle-general, vscsi, arc, be32 or be64"

/* For the table of each subcommand that reads a trace. */
/* clang-format off */
#define INPUT_FLAGS                                                                                \
    {.name = "format", .placeholder = "F",                                                         \
     .help = "The trace's format: " INPUT_FORMATS ". By default it is detected; be32 and be64 "    \
             "only as the file's extension"},                                                      \
    {.name = "column", .placeholder = "LIST",                                                      \
     .help = "The CSV column that holds the keys, by its name or its number from 1. Several, "     \
             "such as disk,offset, make one key"},                                                 \
    {.name = "page-size", .placeholder = "BYTES",                                                  \
     .help = "Take each key for an offset, and request every page that the request touches"},      \
    {.name = "offset-unit", .placeholder = "BYTES",                                                \
     .help = "What the offsets count: 1 for bytes, 512 for sectors. By default the column's name " \
             "tells"},                                                                             \
    {.name = "size-column", .placeholder = "NAME|N",                                               \
     .help = "The CSV column that holds the sizes, or none to leave them unused"},                 \
    {.name = "size-unit", .placeholder = "BYTES",                                                  \
     .help = "What the sizes count: 1 for bytes, 512 for sectors"},                                \
    {.name = "delimiter", .placeholder = "C",                                                      \
     .help = "What splits the CSV columns: one character, tab or space"},                          \
    {.name = "header",                                                                             \
     .help = "The first row names the columns. With --no-header it is a request"},                 \
    {.name = "skip", .placeholder = "N", .help = "Pass over the first N lines"},                   \
    {.name = "hex-keys", .help = "Read keys as hexadecimal numbers, with or without 0x"},          \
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

/* Those of the recorded run, or else the library's defaults, with a page to an entry. */
struct sacache_config input_settings(const struct input *input);

/* "t.csv (csv, column 5 'lbn')", to free. */
char *input_describe(const struct input *input);

#endif
