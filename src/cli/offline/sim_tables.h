/* The results of `sacache sim` as tables, for a terminal and a page alike. */
#ifndef SACACHE_CLI_OFFLINE_SIM_TABLES_H
#define SACACHE_CLI_OFFLINE_SIM_TABLES_H

#include "analysis/traces/plan.h"
#include "analysis/traces/replay.h"
#include "cli/document.h"

/* "t.csv (csv): 100 requests, 20 distinct keys", on standard output. */
void sim_tables_introduce(const struct replay *replay);

/* The misses, and their spread and the bad evictions if the plan has them. */
void sim_tables_results(const struct document *document, const struct plan *plan);

void sim_tables_functions(const struct document *document, const struct plan *plan,
                          const struct recording *recording);
void sim_tables_sets(const struct document *document, const struct plan *plan);
void sim_tables_curve(const struct document *document, const struct curve *curve);

#endif
