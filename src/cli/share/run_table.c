/* Making or joining the shared table of a run, and saying whether it was large enough. */
#include "cli/share/run_table.h"

#include "cli/run/environment.h"
#include "store/change_counters.h"
#include "util/display.h"
#include "util/fail.h"

#include <inttypes.h>
#include <stdlib.h>
#include <sys/statvfs.h>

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

void run_table_hold_change_counters(void)
{
    const struct change_counters *counters =
        change_counters_join_or_create(getenv(CHANGE_COUNTERS_VARIABLE));
    if (counters) {
        environment_set(CHANGE_COUNTERS_VARIABLE,
                        must_format("%" PRIu64, counters->identity.ticket));
    }
}

static void attach_disk_store(struct run_table *run, struct options *options)
{
    char bytes[NOTE_MAX];
    struct text note = TEXT_OVER(bytes);
    run->store = joining_attach_store(options, (struct store_index){0}, &note);
    run->is_on_disk = run->store != NULL;
    if (note.length) {
        warn_user("%s", bytes);
        unsetenv("SACACHE_STORE"); /* or each process would say it again */
        *options = environment_read();
    } else if (run->store && !options->stable) {
        warn_user("the store holds only files of stable folders. Give --stable");
    }
}

/* On a small tmpfs, as in Docker, a run's table holds more by itself: it is not on the tmpfs. */
static void attach_store_beside(struct run_table *run, const struct options *options)
{
    char bytes[NOTE_MAX] = "";
    struct text why = TEXT_OVER(bytes);
    struct statvfs system = {0};
    if (run->name) {
        run->store = store_attach_beside(options->share_dir, run->name, run->table,
                                         &(struct store_request){.create = true}, &why);
    } else if (options->libraries || statvfs(options->share_dir, &system) != 0 ||
               !system.f_blocks || system.f_bavail * system.f_frsize >= share_spare(run->table)) {
        store_folders_sweep(options->share_dir); /* a launcher may have been killed */
        run->own_store = run_store_create(options->share_dir, run->table, &why);
        run->store = run->own_store.store;
    }
    run->why_no_store = must_format("%s", bytes);
}

struct run_table run_table_start(struct options *options)
{
    char bytes[NOTE_MAX];
    struct text note = TEXT_OVER(bytes);
    struct run_table run = {.share_dir = must_format("%s", options->share_dir)};
    unsetenv(RUN_START_VARIABLE); /* so the command begins a run */
    attach_disk_store(&run, options);
    if (options->share == OPTIONS_SHARE_STORE) {
        run.table = joining_open_table(options, run.store, &note);
    } else if (options->share == OPTIONS_SHARE_NAMED) {
        run.name = options->share_name;
        store_folders_sweep(options->share_dir); /* a table may have been removed by hand */
        run.table = sharing_join(options, &note);
    } else if (options->share == OPTIONS_SHARE_RUN || (options->stable && !options->share_given)) {
        run.table = join_or_create(options, &note);
        run.needs_launcher = run.table != NULL;
    }
    if (run.needs_launcher) {
        run_table_hold_change_counters();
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
    if (run.table && options->stable && !run.store) {
        attach_store_beside(&run, options);
    }
    if (run.store) {
        run.store_before = store_usage(run.store);
    }
    return run;
}

void run_table_finish(struct run_table *run)
{
    if (run->own_store.store) {
        run_store_remove(run->share_dir, &run->own_store);
    }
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

static void report_store(const struct run_table *run)
{
    struct store_usage usage = store_usage(run->store);
    for (enum store_outcome cause = STORE_FULL; cause < STORE_BAD_ORIGINAL; cause++) {
        if (usage.refusals[cause] > run->store_before.refusals[cause]) {
            warn_user("not all that was read is kept in the store of %s, since %s%s",
                      display_bytes(usage.size).text, store_outcome_text(cause),
                      cause != STORE_FULL ? ""
                      : run->is_on_disk   ? ". Give a larger --store-size"
                                          : ". Give --store, or a larger --memory");
            return;
        }
    }
}

void run_table_report(const struct run_table *run)
{
    if (run->store) {
        report_store(run);
    }
    if (!run->table) {
        return;
    }
    struct share_usage usage = share_usage(run->table);
    char *losses = run_table_describe_losses(usage, run->before);
    if (!losses) {
        return;
    }
    char *remedy =
        run->is_on_disk && !run->name && !run->needs_launcher
            ? must_format("Run 'sacache store clear', and give a larger --store-size or --memory")
        : usage.out_of_space ? must_format("Make room there, or give another --share-dir")
        : run->name
            ? must_format("Run 'sacache share clear %s', and give a larger --memory", run->name)
            : must_format("Give a larger --memory");
    warn_user("the run outgrew its shared table of %s: %s. %s", display_bytes(usage.memory).text,
              losses, remedy);
    free(remedy);
    free(losses);
}
