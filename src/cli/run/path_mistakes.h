/* Points out the paths in the settings that are allowed, but are most likely mistakes. */
#ifndef SACACHE_CLI_RUN_PATH_MISTAKES_H
#define SACACHE_CLI_RUN_PATH_MISTAKES_H

#include "record/options.h"

#include <stdbool.h>

/* Takes the paths as the user wrote them. A stable folder that the run itself makes is no
 * mistake, so `quiet` leaves out the line about a missing one. */
void path_mistakes_warn(const struct options *options, bool quiet);

#endif
