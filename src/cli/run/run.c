/* The `sacache run` command: its options, and its steps before and after the program. */
#include "agent/agent.h"
#include "cli/command.h"
#include "cli/libraries/audit.h"
#include "cli/run/absolute_paths.h"
#include "cli/run/child.h"
#include "cli/run/environment.h"
#include "cli/run/library.h"
#include "cli/run/path_mistakes.h"
#include "cli/run/program.h"
#include "cli/run/summary.h"
#include "cli/share/run_table.h"

static void run_and_summarize(struct finished_run *run, const struct options *options)
{
    struct run_counters *counters = run_totals_prepare();
    run->ending = child_supervise(run->arguments->operands, true);
    if (run->ending.started) {
        run->is_counted = counters != NULL;
        if (counters) {
            run->totals = run_totals_read(counters, (double)options->verify / QUANTITY_ONE);
        } else {
            merged_finish(&run->totals.calls);
        }
        run_files_collect(&run->log_files);
        run_files_collect(&run->trace_files);
        summary_read_logs(run);
        summary_print(run);
    }
    run_files_release(&run->log_files);
    run_files_release(&run->trace_files);
}

static int run_under_cache(const struct arguments *arguments)
{
    environment_export(arguments);
    struct options options = environment_read();
    if (arguments->operand_count == 0) {
        fail_usage("COMMAND is missing");
    }
    bool quiet = arguments_switch(arguments, "quiet");
    if (!options.disable) {
        path_mistakes_warn(&options, quiet);
    }
    absolute_paths_in_settings(&options);
    library_preload();
    if (options.disable) {
        child_become(arguments->operands);
    }
    struct finished_run run = {
        .arguments = arguments,
        .log_files = run_files_expect(options.log, "log"),
        .verifies_all = options.verify >= QUANTITY_ONE,
        .has_stable_folders = options.stable != NULL,
        .trace_files = run_files_expect(options.trace, "trace"),
    };
    program_warn_if_unreachable(arguments->operands[0]);
    struct run_table shared = run_table_start(&options);
    audit_start(&options, &shared);
    agent_prepare(options.stable ? shared.store : NULL, shared.own_store.store == NULL);
    if (quiet && !shared.needs_launcher && !agent_is_prepared()) {
        child_become(arguments->operands);
    }
    if (quiet) {
        run.ending = child_supervise(arguments->operands, false);
    } else {
        run.traces_are_shared = shared.table != NULL;
        run_and_summarize(&run, &options);
        run_table_report(&shared);
    }
    run_table_finish(&shared);
    return child_end_alike(&run.ending);
}

static struct command run_command = {
    .name = "run",
    .rank = 1,
    .synopsis = "[options] -- COMMAND...",
    .summary = "run a program under the cache, then print a summary",
    .description =
        "Runs COMMAND with libsacache.so preloaded, prints the time that it saved all its "
        "processes on "
        "standard error, and ends as it did, by status or by signal. The status is 127 if COMMAND "
        "is not found, and 126 if it cannot be run.\n\n"
        "Each option but --quiet and --verbose sets a variable: --rehash-period is "
        "SACACHE_REHASH_PERIOD. "
        "Switches are turned off as in --no-adapt or --adapt=0. Lists may be given more than "
        "once.\n\n"
        "  sacache run --stable /nfs/env:/nfs/data -- python3 train.py\n"
        "  sacache run -- sqlite3 big.db '.read queries.sql'\n"
        "  sacache run --functions 'stat;users' --ttl 10s -- python3 scan.py\n"
        "  sacache run --functions 'double cost(int, double)' -- ./model",
    .takes_settings = true,
    .takes_command = true,
    .run = run_under_cache,
};

__attribute__((constructor)) static void register_run_command(void)
{
    run_command.flags = environment_flags((const struct flag[]){
        {.name = "quiet",
         .letter = 'q',
         .help = "Print no summary and count nothing for one. This is the fastest way to run"},
        {.name = "verbose",
         .letter = 'v',
         .help = "Add to the summary the parts of its estimate, every function, every reason for a "
                 "bypass and all the advice"},
        {0},
    });
    command_register(&run_command);
}
