/* The text of --help, on standard output. */
#ifndef SACACHE_CLI_HELP_H
#define SACACHE_CLI_HELP_H

#include "cli/command.h"

void help_print_overview(void);
void help_print_command(const struct command *command);

#endif
