/* Turns flags into the variables that the library will read, and checks them as it would. */
#ifndef SACACHE_CLI_RUN_ENVIRONMENT_H
#define SACACHE_CLI_RUN_ENVIRONMENT_H

#include "cli/arguments.h"
#include "record/options.h"

/* A flag for each setting, followed by `own`. */
const struct flag *environment_flags(const struct flag *own);

/* These work on our own environment. A bad setting is a usage error. */
void environment_export(const struct arguments *arguments);
struct options environment_read(void);

/* Takes over `value`. */
void environment_set(const char *variable, char *value);

#endif
