/* The values of flags. A bad one is a usage error that says what the flag accepts. */
#ifndef SACACHE_CLI_OFFLINE_FLAG_VALUES_H
#define SACACHE_CLI_OFFLINE_FLAG_VALUES_H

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

#endif
