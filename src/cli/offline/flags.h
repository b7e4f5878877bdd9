/* The flags of sim, advise and gen. A bad value is a usage error that says what is accepted. */
#ifndef SACACHE_CLI_OFFLINE_FLAGS_H
#define SACACHE_CLI_OFFLINE_FLAGS_H

#include "analysis/traces/plan.h"
#include "analysis/traces/replay.h"
#include "cache/sacache.h"
#include "cli/arguments.h"
#include "record/quantity.h"

struct list {
    char **items;
    size_t count;
};

/* Split at commas and trimmed. A flag that was not given is one item, NULL. */
struct list values_list(const struct arguments *arguments, const char *name);

/* Each returns `fallback` if `text` is NULL. */
uint64_t values_count(const char *name, const char *text, uint64_t fallback, uint64_t most);
uint64_t values_seed(const char *text, uint64_t fallback);
enum sacache_rehash values_rehash(const char *text, enum sacache_rehash fallback);

/* These look the flag up. A count is from 1 to `most`, and a share from 0 to below 1. */
uint64_t flag_count(const struct arguments *arguments, const char *name, uint64_t fallback,
                    uint64_t most);
double flag_share(const struct arguments *arguments, const char *name, double fallback);
double flag_real(const struct arguments *arguments, const char *name, double fallback, double least,
                 double most);
struct period flag_period(const struct arguments *arguments); /* of no amount, if it is not given */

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

/* One cache for each combination of the lists of `sacache sim`. */
struct plan plan_from_flags(const struct arguments *arguments, const struct input *input);

#endif
