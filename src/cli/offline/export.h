/* The results of `sacache sim` for other programs, on standard output. */
#ifndef SACACHE_CLI_OFFLINE_EXPORT_H
#define SACACHE_CLI_OFFLINE_EXPORT_H

#include "analysis/traces/plan.h"
#include "analysis/traces/replay.h"

void export_json(const struct plan *plan, const struct replay *replay);

/* One table: the curve, the sets or the functions if the plan asks for one, or else the totals. */
void export_csv(const struct plan *plan, const struct replay *replay);

#endif
