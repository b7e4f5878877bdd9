/* What stable folders would save, and which to name. */
#ifndef SACACHE_ANALYSIS_PROFILE_STABLE_SAVINGS_H
#define SACACHE_ANALYSIS_PROFILE_STABLE_SAVINGS_H

#include "analysis/profile/findings.h"
#include "analysis/profile/measurement.h"

/* `beside_groups` says that those have been suggested, so a promise must gain more than they do. */
void stable_savings_suggest(const struct measurement *run, bool beside_groups,
                            struct findings *findings);

#endif
