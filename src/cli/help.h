/* The text of --help, on standard output. */
#ifndef SACACHE_CLI_HELP_H
#define SACACHE_CLI_HELP_H

#include "cli/command.h"
#include "record/catalog.h"

void help_print_overview(void);
void help_print_command(const struct command *command);

/* The names of a group's functions, to free. */
char *help_group_members(enum catalog_group group, const char *separator);

#endif
