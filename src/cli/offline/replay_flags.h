/* The flags that say how to read a trace. */
#ifndef SACACHE_CLI_OFFLINE_REPLAY_FLAGS_H
#define SACACHE_CLI_OFFLINE_REPLAY_FLAGS_H

#include "analysis/traces/replay.h"
#include "cli/arguments.h"

#define INPUT_FORMATS "sacache, text, csv, oracle-general, vscsi, arc, be32 or be64"

/* For the table of each subcommand that reads a trace. */
/* clang-format off */
#define REPLAY_FLAGS                                                                               \
    {"format", "F", .help = "The trace's format: " INPUT_FORMATS ". By default it is detected; "   \
                            "be32 and be64 only as the file's extension"},                         \
    {"column", "LIST", .help = "The CSV column that holds the keys, by its name or its number "    \
                               "from 1. Several, such as disk,offset, make one key"},              \
    {"page-size", "BYTES",                                                                         \
     .help = "Take each key for an offset, and request every page that the request touches"},      \
    {"offset-unit", "BYTES", .help = "What the offsets count: 1 for bytes, 512 for sectors. By "   \
                                     "default the column's name tells"},                           \
    {"size-column", "NAME|N",                                                                      \
     .help = "The CSV column that holds the sizes, or none to leave them unused"},                 \
    {"size-unit", "BYTES", .help = "What the sizes count: 1 for bytes, 512 for sectors"},          \
    {"delimiter", "C", .help = "What splits the CSV columns: one character, tab or space"},        \
    {"header", .help = "The first row names the columns. With --no-header it is a request"},       \
    {"skip", "N", .help = "Pass over the first N lines"},                                          \
    {"hex-keys", .help = "Read keys as hexadecimal numbers, with or without 0x"},                  \
    {"string-keys", .help = "Compare keys as text, even if they look like numbers"},               \
    {"threads", "N", .help = "Use N threads. The default is one to each core"}
/* clang-format on */

/* Opens the operands as those flags say. */
void replay_from_flags(struct replay *replay, const struct arguments *arguments);

#endif
