/* The page of `sacache sim --html`. */
#ifndef SACACHE_CLI_OFFLINE_SIM_PAGE_H
#define SACACHE_CLI_OFFLINE_SIM_PAGE_H

#include "analysis/traces/plan.h"
#include "analysis/traces/replay.h"

void sim_page_write(FILE *out, const struct plan *plan, const struct replay *replay);

/* Two of its sections: the misses against the ways, and the miss-ratio curve. */
void sim_page_write_charts(FILE *out, const struct plan *plan, const struct replay *replay);

#endif
