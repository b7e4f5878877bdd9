/* The `sacache report` command: its options, and the logs that it is given. */
#include "cli/command.h"
#include "cli/output.h"
#include "cli/report/compose.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* Every bad log is named before the command gives up. */
static bool add_file(struct merged *merged, const char *path)
{
    char bytes[LOG_ERROR_MAX];
    struct text error = TEXT_OVER(bytes);
    struct log log;
    if (!log_read(&log, path, &error)) {
        warn_user("%s", bytes);
        return false;
    }
    merged_add(merged, &log);
    return true;
}

/* A log is hidden while it is being written. */
static int is_candidate(const struct dirent *entry)
{
    return entry->d_name[0] != '.' && entry->d_type != DT_DIR;
}

static bool add_file_or_folder(struct merged *merged, const char *path)
{
    struct dirent **entries = NULL;
    int count = scandir(path, &entries, is_candidate, alphasort);
    if (count < 0) {
        return add_file(merged, path);
    }
    bool all_read = count > 0;
    if (count == 0) {
        warn_user("%s: the folder holds no logs", path);
    }
    for (int i = 0; i < count; i++) {
        char *file = must_format("%s/%s", path, entries[i]->d_name);
        all_read &= add_file(merged, file);
        free(file);
        free(entries[i]);
    }
    free(entries);
    return all_read;
}

/* `--html logs/a logs/b` has forgotten the page's name, and must not cost a log. */
static void refuse_to_replace_log(const char *path)
{
    char bytes[LOG_ERROR_MAX];
    struct text ignored = TEXT_OVER(bytes);
    struct stat status;
    struct log log;
    if (stat(path, &status) == 0 && S_ISREG(status.st_mode) && log_read(&log, path, &ignored)) {
        log_release(&log);
        fail_usage("--html names the page to write, but %s is a log", path);
    }
}

static bool is_standard(const char *path)
{
    return path && strcmp(path, "-") == 0;
}

static void check_page(const char *page, const char *trace, bool json)
{
    if (trace && !page) {
        fail_usage("--trace adds charts to the page, so it needs --html");
    }
    if (is_standard(page) && json) {
        fail_usage("--json and --html - would both write to standard output");
    }
    if (page && !is_standard(page)) {
        refuse_to_replace_log(page);
    }
    char *copy = trace ? must_format("%s", trace) : NULL;
    for (char *rest = copy; rest;) {
        const char *each = strsep(&rest, "\n");
        output_protect_input(page, is_standard(each) ? "/dev/stdin" : each);
    }
    free(copy);
}

static int run_report(const struct arguments *arguments)
{
    const char *page = arguments_value(arguments, "html");
    const char *trace = arguments_value(arguments, "trace");
    bool json = arguments_switch(arguments, "json");
    check_page(page, trace, json);
    if (arguments->operand_count == 0) {
        fail_usage("LOG is missing: 'sacache run --log FILE -- COMMAND' writes one");
    }
    struct merged merged = {0};
    bool all_read = true;
    for (size_t i = 0; i < arguments->operand_count; i++) {
        all_read &= add_file_or_folder(&merged, arguments->operands[i]);
    }
    merged_finish(&merged);
    if (all_read && page) {
        struct output output = output_open(page);
        compose_page(output.stream, &merged, trace);
        output_close(&output);
    }
    if (all_read && !is_standard(page)) {
        (json ? report_write_json : compose_text)(stdout, &merged);
    }
    return all_read ? EXIT_SUCCESS : EXIT_FAILURE;
}

static const struct command report_command = {
    .name = "report",
    .rank = 2,
    .synopsis = "LOG... [--json] [--html FILE [--trace FILE]]",
    .summary = "show a run's hits and conflict misses, and what to change",
    .description = "Adds up the logs of any number of processes and hosts. Shows the hit ratio, "
                   "the misses beside those of a fully associative LRU, the worst sets, why calls "
                   "bypassed the cache, and what to change.\n\n"
                   "A LOG is a file, a folder of logs, or - for standard input. A process is "
                   "counted once, however many copies of its log are named.",
    .flags =
        (const struct flag[]){
            {"json", .help = "Print the figures as JSON"},
            {"html", "FILE",
             .help = "Also write one self-contained page, with a heat map of the sets"},
            {"trace", "FILE",
             .help =
                 "Replay this trace of the run, and add to the page the misses against the ways "
                 "and the miss-ratio curve. Give it once for each member of a shared table",
             .separator = '\n'},
            {0},
        },
    .run = run_report,
};
REGISTER_COMMAND(report_command)
