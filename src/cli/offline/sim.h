/* The results of `sacache sim`: as tables, as a page with charts, and for other programs. */
#ifndef SACACHE_CLI_OFFLINE_SIM_H
#define SACACHE_CLI_OFFLINE_SIM_H

#include "analysis/traces/plan.h"
#include "cli/document.h"

/* "t.csv (csv): 100 requests, 20 distinct keys", on standard output. */
void sim_tables_introduce(const struct replay *replay);

/* The misses, and their spread and the bad evictions if the plan has them. */
void sim_tables_results(const struct document *document, const struct plan *plan);

void sim_tables_functions(const struct document *document, const struct plan *plan,
                          const struct recording *recording);
void sim_tables_sets(const struct document *document, const struct plan *plan);
void sim_tables_curve(const struct document *document, const struct curve *curve);

void sim_page_write(FILE *out, const struct plan *plan, const struct replay *replay);

/* Two of its sections: the misses against the ways, and the miss-ratio curve. */
void sim_page_write_charts(const struct document *page, const struct plan *plan,
                           const struct replay *replay);

void export_json(const struct plan *plan, const struct replay *replay);

/* One table: the curve, the sets or the functions if the plan asks for one, or else the totals. */
void export_csv(const struct plan *plan, const struct replay *replay);

#endif
