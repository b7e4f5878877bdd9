/* Making or joining the shared table of a run, and saying whether it was large enough. */
#include "cli/share/run_table.h"

#include "cli/libraries/folders.h"
#include "cli/run/environment.h"
#include "store/change_counters.h"
#include "util/display.h"
#include "util/fail.h"

#include <inttypes.h>
#include <stdlib.h>

enum {
    NOTE_MAX = 700
};

/* A run inside another stays in its table, or neither would see what the other changes. */
static struct sacache *join_or_create(const struct options *options, struct text *note)
{
    char bytes[NOTE_MAX];
    struct text scratch = TEXT_OVER(bytes);
    struct sacache *table = options->run_table ? sharing_join(options, &scratch) : NULL;
    if (table) {
        return table;
    }
    if (options->run_table) {
        warn_user("the shared table of the enclosing run has ended or has other settings, so this "
                  "run gets its own");
    }
    scratch = TEXT_OVER(bytes);
    table = sharing_create_for_run(options, &scratch, note);
    if (table) {
        environment_set(OPTIONS_RUN_TABLE, must_format("%s", bytes));
    }
    return table;
}

/* Held here, they outlast a moment at which every member is in exec. */
static void hold_change_counters(void)
{
    const struct change_counters *counters =
        change_counters_join_or_create(getenv(CHANGE_COUNTERS_VARIABLE));
    if (counters) {
        environment_set(CHANGE_COUNTERS_VARIABLE,
                        must_format("%" PRIu64, counters->identity.ticket));
    }
}

struct run_table run_table_start(const struct options *options)
{
    char bytes[NOTE_MAX];
    struct text note = TEXT_OVER(bytes);
    struct run_table run = {0};
    unsetenv(RUN_START_VARIABLE); /* so the command begins a run */
    if (options->share == OPTIONS_SHARE_NAMED) {
        run.name = options->share_name;
        copy_folders_sweep(options->share_dir); /* a table may have been removed by hand */
        run.table = sharing_join(options, &note);
    } else if (options->share == OPTIONS_SHARE_RUN || (options->stable && !options->share_given)) {
        run.table = join_or_create(options, &note);
        run.needs_launcher = run.table != NULL;
    }
    if (run.needs_launcher) {
        hold_change_counters();
    }
    if (note.length) {
        warn_user("%s", bytes);
    }
    if (run.table) {
        run.before = share_usage(run.table);
    } else if (note.length) {
        environment_set("SACACHE_SHARE",
                        must_format("off")); /* or each process would say it again */
    }
    return run;
}

char *run_table_describe_losses(struct share_usage usage, struct share_usage before)
{
    uint64_t evictions = usage.evictions - before.evictions;
    uint64_t dropped = usage.bytes_dropped - before.bytes_dropped;
    if (usage.out_of_space && (!before.out_of_space || evictions || dropped)) {
        return must_format("its file system filled up when it held %s",
                           display_bytes(usage.memory_used).text);
    }
    if (dropped) {
        return must_format("%s of older entries were dropped", display_bytes(dropped).text);
    }
    return evictions ? must_format("%s entries were evicted", display_count(evictions).text) : NULL;
}

void run_table_report(const struct run_table *run)
{
    if (!run->table) {
        return;
    }
    struct share_usage usage = share_usage(run->table);
    char *losses = run_table_describe_losses(usage, run->before);
    if (!losses) {
        return;
    }
    char *remedy =
        usage.out_of_space ? must_format("Make room there, or give another --share-dir")
        : run->name
            ? must_format("Run 'sacache share clear %s', and give a larger --memory", run->name)
            : must_format("Give a larger --memory");
    warn_user("the run outgrew its shared table of %s: %s. %s", display_bytes(usage.memory).text,
              losses, remedy);
    free(remedy);
    free(losses);
}
