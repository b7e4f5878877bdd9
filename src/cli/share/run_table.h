/* The shared table and the store of a `sacache run`, as the launcher sees it. */
#ifndef SACACHE_CLI_SHARE_RUN_TABLE_H
#define SACACHE_CLI_SHARE_RUN_TABLE_H

#include "cli/store/folders.h"
#include "store/joining.h"

struct run_table {
    struct sacache *table;     /* NULL if the processes share none */
    bool needs_launcher;       /* it would end if we replaced ourselves by the command */
    const char *name;          /* NULL unless it is a named one */
    struct share_usage before; /* the run began */
    struct store *store;       /* NULL if there is none */
    const char *why_no_store;
    bool is_on_disk;
    struct store_usage store_before;
    struct run_store own_store; /* that of a run's table */
    const char *share_dir;
};

/* Makes or joins the table, and tells the command by our environment. Warns once if it cannot. */
struct run_table run_table_start(struct options *options);

/* Held here, they outlast a moment at which every member is in exec. */
void run_table_hold_change_counters(void);

/* After the command has ended. Removes the store of a run's table. */
void run_table_finish(struct run_table *run);

/* Says so if the run outgrew the table or the store. */
void run_table_report(const struct run_table *run);

/* What a table lost since `before` for being too small, or NULL if nothing. The caller frees it. */
char *run_table_describe_losses(struct share_usage usage, struct share_usage before);

#endif
