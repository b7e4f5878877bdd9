/* Putting the audit module into a run, for --libraries. */
#ifndef SACACHE_CLI_LIBRARIES_AUDIT_H
#define SACACHE_CLI_LIBRARIES_AUDIT_H

#include "cli/share/run_table.h"

/* Tells the command by our environment, if the settings ask for it. Warns once if it cannot. */
void audit_start(const struct options *options, const struct run_table *run);

#endif
