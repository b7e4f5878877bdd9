/* The subcommand `sacache sim`: its flags, and which outputs to write. */
#include "cli/offline/sim.h"
#include "cli/command.h"
#include "cli/offline/flags.h"
#include "cli/output.h"

#include <stdlib.h>
#include <string.h>

static const struct flag flags[] = {
    {"entries", "LIST", .separator = ',',
     .help = "Sizes of cache, each rounded up to a multiple of the ways"},
    {"ways", "LIST", .separator = ',',
     .help = "Entries in each set: numbers, auto, or full, which is fully associative and never "
             "rehashes"},
    {"policy", "LIST", .separator = ',',
     .help = "Any of lru, keep, s3fifo, lru-K (such as lru-2), lfu, lfu-resident, fifo, clock, "
             "fwf, reuse and opt"},
    {"rehash", "LIST", .separator = ',', .help = "Any of off, full and incremental"},
    {"rehash-period", "P",
     .help = "Misses between rehashes: a number, a multiple of the entries (16x) or a power of "
             "them (k^2)"},
    {"rehash-by", "LIST", .separator = ',',
     .help = "What the period counts: misses (the default), or accesses, which the paper shows to "
             "be harmful"},
    {"seed", "N", .help = "The seed of the hash"},
    {"seeds", "COUNT",
     .help = "Run each cache under this many seeds, N and up, and show the spread"},
    {"delta", "D",
     .help = "Count the paper's bad evictions, against a full cache with 1 - D of the entries"},
    {"curve", .help = "Add the misses of full LRU at every size"},
    {"by-set", .help = "Add the counts of each set"},
    {"by-function", .help = "Add the counts of each function of a recorded run"},
    {"json", .help = "Print JSON"},
    {"csv", .help = "Print CSV: a row to each cache and seed, or else the table of --curve, "
                    "--by-set or --by-function"},
    {"html", "FILE", .help = "Also write one self-contained page, with charts and heat maps"},
    REPLAY_FLAGS,
    {0},
};

static bool page_is_printed(const struct arguments *arguments)
{
    const char *page = arguments_value(arguments, "html");
    return page && strcmp(page, "-") == 0;
}

static void check_outputs(const struct arguments *arguments)
{
    bool csv = arguments_switch(arguments, "csv");
    if (csv + arguments_switch(arguments, "json") + page_is_printed(arguments) > 1) {
        fail_usage("only one of --json, --csv and --html - can have standard output");
    }
    int tables = arguments_switch(arguments, "curve") + arguments_switch(arguments, "by-set") +
                 arguments_switch(arguments, "by-function");
    if (csv && tables > 1) {
        fail_usage("CSV holds one table: choose among --curve, --by-set and --by-function");
    }
    const char *page = arguments_value(arguments, "html");
    for (size_t i = 0; page && i < arguments->operand_count; i++) {
        const char *trace = arguments->operands[i];
        output_protect_input(page, strcmp(trace, "-") == 0 ? "/dev/stdin" : trace);
    }
}

static void print_tables(const struct plan *plan, const struct replay *replay)
{
    struct document terminal = {stdout, false};
    sim_tables_introduce(replay);
    sim_tables_results(&terminal, plan);
    if (plan->by_function) {
        sim_tables_functions(&terminal, plan, &replay->input.reader.recording);
    }
    if (plan->by_set) {
        sim_tables_sets(&terminal, plan);
    }
    if (plan->curve) {
        sim_tables_curve(&terminal, &replay->curve);
    }
}

static int run(const struct arguments *arguments)
{
    check_outputs(arguments);
    struct replay replay;
    replay_from_flags(&replay, arguments);
    struct plan plan = plan_from_flags(arguments, &replay.input);
    const char *page_path = arguments_value(arguments, "html");
    /* Opened first, so that a bad path does not cost a long run. */
    struct output page = page_path ? output_open(page_path) : (struct output){0};
    replay.curve.totals_only = !plan.curve && !page_path;
    replay_run(&replay, plan.trials, plan.trial_count);
    if (page_path) {
        sim_page_write(page.stream, &plan, &replay);
        output_close(&page);
    }
    if (arguments_switch(arguments, "json")) {
        export_json(&plan, &replay);
    } else if (arguments_switch(arguments, "csv")) {
        export_csv(&plan, &replay);
    } else if (!page_is_printed(arguments)) {
        print_tables(&plan, &replay);
    }
    return EXIT_SUCCESS;
}

static const struct command sim_command = {
    .name = "sim",
    .rank = 30,
    .synopsis = "TRACE... [options]",
    .summary = "replay a trace against other sizes, ways and policies",
    .description =
        "Replays TRACE against every combination of the lists, in one reading, and splits each "
        "cache's misses into cold, capacity and conflict. Lists are split by commas. TRACE may be "
        "compressed with gzip, xz or zstd, and - is standard input.\n"
        "\n"
        "What the options leave open comes from the recorded run, so a trace from SACACHE_TRACE "
        "alone replays as it ran. For any other trace the defaults are lru, 65536 entries, auto "
        "ways, no rehash, a period of 16x and seed 0.\n"
        "\n"
        "  sacache run --trace app.trace --no-adapt -- ./app\n"
        "  sacache sim app.trace --entries 4K,16K --ways 1,8,64,full --policy lru,opt",
    .flags = flags,
    .run = run,
};

REGISTER_COMMAND(sim_command)
