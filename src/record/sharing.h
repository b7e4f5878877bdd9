/* From the settings to a shared table, and from a failure to one line for the user. */
#ifndef SACACHE_RECORD_SHARING_H
#define SACACHE_RECORD_SHARING_H

#include "cache/shared/share.h"
#include "record/options.h"

/*
 * Joins the table that the settings name, or makes it if it is a named one. NULL means a private
 * table. Either way `note` may get a line to show: why not, or that the table had to be smaller.
 * The table's config and policy are then the ones in force; its block is that of the settings.
 */
struct sacache *sharing_join(const struct options *options, struct text *note);

/* For `sacache run`: makes the run's table, and gives the value for OPTIONS_RUN_TABLE. */
struct sacache *sharing_create_for_run(const struct options *options, struct text *run_table,
                                       struct text *note);

struct share_request sharing_request(const struct options *options);

/* `name` is NULL for the table of a run. */
void sharing_explain(const char *parent, const char *name, const struct share_result *result,
                     struct text *line);

/* The end of that line, after the words for the table. */
void sharing_explain_problem(const struct share_result *result, bool is_file, struct text *line);

#endif
