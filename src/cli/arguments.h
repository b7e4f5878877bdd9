/* Parses a command line against a table of flags. Flags are never abbreviated. */
#ifndef SACACHE_CLI_ARGUMENTS_H
#define SACACHE_CLI_ARGUMENTS_H

#include <stdbool.h>
#include <stddef.h>

struct flag {
    const char *name;        /* without the dashes */
    const char *placeholder; /* such as "FILE"; NULL for a switch, which also has --no-NAME */
    const char *help;        /* a capital first and no full stop last */
    char separator;          /* joins the values of a repeated flag; with 0 the last one stands */
    char letter;             /* the short spelling, or 0 */
};

struct arguments {
    const struct flag *flags;
    char **values;   /* one to each flag */
    char **operands; /* ended by NULL */
    size_t operand_count;
    bool wants_help;
};

/* `words` follow the subcommand and end with NULL. A mistake is a usage error. */
struct arguments arguments_parse(const struct flag *flags, char **words, bool operand_ends_flags);

/* NULL if the flag was not given. A switch is "1" or "0". The name must be in the table. */
const char *arguments_value(const struct arguments *arguments, const char *name);
bool arguments_switch(const struct arguments *arguments, const char *name);

/* A usage error unless there is exactly one. `what` is its name in the synopsis. */
const char *arguments_only_operand(const struct arguments *arguments, const char *what);

/* The usage error "--NAME is 'VALUE', but accepts ACCEPTS". */
_Noreturn void arguments_refuse(const char *name, const char *value, const char *accepts);

#endif
