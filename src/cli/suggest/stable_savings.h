/* What stable folders would save, and which to name. */
#ifndef SACACHE_CLI_SUGGEST_STABLE_SAVINGS_H
#define SACACHE_CLI_SUGGEST_STABLE_SAVINGS_H

#include "cli/suggest/findings.h"
#include "cli/suggest/measurement.h"

/* `beside_groups` says that those have been suggested, so a promise must gain more than they do. */
void stable_savings_suggest(const struct measurement *run, bool beside_groups,
                            struct findings *findings);

#endif
