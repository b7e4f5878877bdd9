/* What a subcommand declares. Its flags drive parsing, --help, completion and the manual. */
#ifndef SACACHE_CLI_COMMAND_H
#define SACACHE_CLI_COMMAND_H

#include "cli/arguments.h"
#include "util/fail.h"

struct command {
    const char *name;
    int rank;                 /* its place in lists, lowest first */
    const char *synopsis;     /* what follows the name: "TRACE [options]" */
    const char *summary;      /* one short line, in lower case, with no full stop */
    const char *description;  /* paragraphs split by a blank line; indented lines stay as written */
    const struct flag *flags; /* ended by {0}; --help is implied */
    bool takes_command;       /* the first operand ends the flags */
    bool takes_settings;      /* its first flags are those of the option table */
    bool hidden;              /* for the build alone, so in no list */
    int (*run)(const struct arguments *arguments); /* returns the exit status */
};

/* REGISTER_COMMAND(sim_command) after the definition makes it part of the program. */
#define REGISTER_COMMAND(definition)                                                               \
    __attribute__((constructor)) static void register_##definition(void)                           \
    {                                                                                              \
        command_register(&(definition));                                                           \
    }

void command_register(const struct command *command);

/* In order of rank, ended by NULL. */
const struct command *const *command_list(void);

/* An unknown name is a usage error. */
const struct command *command_find(const char *name);

#endif
