/* What the groups read, stat, users and hosts would save. */
#ifndef SACACHE_ANALYSIS_PROFILE_GROUP_SAVINGS_H
#define SACACHE_ANALYSIS_PROFILE_GROUP_SAVINGS_H

#include "analysis/profile/findings.h"
#include "analysis/profile/measurement.h"

/* Of a process's own table, by default. */
#define PRIVATE_TABLE_BYTES (UINT64_C(256) << 20)

/* Makes one suggestion of all those that help. Returns whether it did. */
bool group_savings_suggest(const struct measurement *run, struct findings *findings);

#endif
