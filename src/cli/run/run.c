/* sacache run */
#include "cli/command.h"
#include "cli/run/absolute_paths.h"
#include "cli/run/child.h"
#include "cli/run/environment.h"
#include "cli/run/library.h"
#include "cli/run/program.h"
#include "cli/run/summary.h"
#include "cli/share/run_table.h"

#include <dirent.h>
#include <stdlib.h>
#include <unistd.h>

static char *make_private_folder(void)
{
    const char *parent = getenv("TMPDIR");
    char *folder = must_format("%s/sacache.XXXXXX", parent && parent[0] == '/' ? parent : "/tmp");
    if (!mkdtemp(folder)) {
        fail("cannot make %s for the logs: %m. Set TMPDIR, or give --log or --quiet", folder);
    }
    return folder;
}

static void remove_private_folder(char *folder)
{
    DIR *listing = opendir(folder);
    if (listing) {
        for (const struct dirent *entry = NULL; (entry = readdir(listing));) {
            unlinkat(dirfd(listing), entry->d_name, 0);
        }
        closedir(listing);
    }
    rmdir(folder);
    free(folder);
}

static struct yield expect_logs_in(const char *folder)
{
    char *literal = absolute_paths_literal_pattern(folder);
    char *pattern = must_format("%s/%%p.json", literal);
    struct yield logs = yield_expect(pattern, "log");
    environment_set("SACACHE_LOG", pattern);
    free(literal);
    return logs;
}

static struct ending run_and_summarize(struct finished_run *run)
{
    char *folder = run->logs_are_temporary ? make_private_folder() : NULL;
    if (folder) {
        run->logs = expect_logs_in(folder);
    }
    struct ending ending = child_supervise(run->arguments->operands);
    if (ending.started) {
        run->pid = ending.pid;
        yield_collect(&run->logs);
        yield_collect(&run->traces);
        summary_print(run);
    }
    if (folder) {
        remove_private_folder(folder);
    }
    yield_release(&run->logs);
    yield_release(&run->traces);
    return ending;
}

static int run_under_cache(const struct arguments *arguments)
{
    environment_export(arguments);
    struct options options = environment_read();
    if (arguments->operand_count == 0) {
        fail_usage("COMMAND is missing");
    }
    absolute_paths_in_settings(&options);
    library_preload();
    if (options.disable) {
        child_become(arguments->operands);
    }
    struct finished_run run = {
        .arguments = arguments,
        .logs = yield_expect(options.log, "log"),
        .logs_are_temporary = !options.log,
        .traces = yield_expect(options.trace, "trace"),
    };
    program_warn_if_unreachable(arguments->operands[0]);
    struct run_table shared = run_table_start(&options);
    bool quiet = arguments_switch(arguments, "quiet");
    if (quiet && !shared.needs_launcher) {
        child_become(arguments->operands);
    }
    struct ending ending = quiet ? child_supervise(arguments->operands) : run_and_summarize(&run);
    if (!quiet) {
        run_table_report(&shared);
    }
    return child_end_alike(&ending);
}

static struct command run_command = {
    .name = "run",
    .rank = 1,
    .synopsis = "[options] -- COMMAND...",
    .summary = "run a program under the cache, then print a summary",
    .description =
        "Runs COMMAND with libsacache.so preloaded, prints a summary of all its processes on "
        "standard error, and ends as it did, by status or by signal. The status is 127 if COMMAND "
        "is not found, and 126 if it cannot be run.\n\n"
        "Each option but --quiet sets a variable: --rehash-period is SACACHE_REHASH_PERIOD. "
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
         .help = "Print no summary and keep no log for one. This is the fastest way to run"},
        {0},
    });
    command_register(&run_command);
}
