#include "cli/run/summary.h"

#include "cli/display.h"
#include "cli/fail.h"
#include "cli/report/compose.h"
#include "cli/shell.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    LOGS_NAMED_MAX = 4,
    COMMAND_LINE_MAX = 240,
};

/* A pattern may also match what the command itself wrote. That is no log, and no fault. */
static size_t read_logs(const struct yield *files, struct log *logs)
{
    size_t count = 0;
    for (size_t i = 0; i < files->count; i++) {
        char bytes[LOG_ERROR_MAX];
        struct text ignored = TEXT_OVER(bytes);
        count += log_read(&logs[count], files->paths[i], &ignored);
    }
    return count;
}

/* Other runs may be writing under the same pattern at the same time. */
static struct merged merge_own_logs(const struct finished_run *run)
{
    struct log *logs = must_allocate(run->logs.count, sizeof *logs);
    size_t count = read_logs(&run->logs, logs);
    size_t leader = run->logs_are_temporary ? count : 0;
    while (leader < count && logs[leader].pid != (uint64_t)run->pid) {
        leader++;
    }
    struct merged merged = {0};
    for (size_t i = 0; i < count; i++) {
        if (leader == count || log_same_run(&logs[i], &logs[leader])) {
            merged_add(&merged, &logs[i]);
        } else {
            log_release(&logs[i]);
        }
    }
    free(logs);
    merged_finish(&merged);
    return merged;
}

/* Paths were made absolute for the children. The user is still where they were. */
static const char *as_typed(const char *path)
{
    char *folder = getcwd(NULL, 0);
    size_t length = folder ? strlen(folder) : 0;
    bool inside = length > 1 && strncmp(path, folder, length) == 0 && path[length] == '/' &&
                  path[length + 1] != '-';
    free(folder);
    return inside ? path + length + 1 : path;
}

/* Takes over `line`. */
static void print_command(char *line)
{
    char *clean = display_clean(line);
    fprintf(stderr, "  %s\n", clean);
    free(clean);
    free(line);
}

/* Spelled as the user spelled it, since it may not be on the PATH. */
static char *own_command(const char *words)
{
    char *name = NULL;
    shell_append(&name, program_invocation_name);
    char *line = must_format("%s %s", name, words);
    free(name);
    return line;
}

static char *report_command(const struct merged *merged, const struct yield *files)
{
    char *line = own_command("report");
    if (merged->log_count > LOGS_NAMED_MAX) {
        char *whole = must_format("%s %s*%s", line, as_typed(files->wildcard),
                                  files->earlier_count ? "  # may match earlier runs too" : "");
        free(line);
        return whole;
    }
    for (size_t i = 0; i < merged->log_count; i++) {
        shell_append(&line, as_typed(merged->logs[i].path));
    }
    return line;
}

static char *advise_command(const struct yield *traces)
{
    const char *largest = traces->paths[0];
    off_t largest_size = 0;
    for (size_t i = 0; i < traces->count; i++) {
        struct stat status;
        if (stat(traces->paths[i], &status) == 0 && status.st_size > largest_size) {
            largest = traces->paths[i];
            largest_size = status.st_size;
        }
    }
    char *line = own_command("advise");
    shell_append(&line, as_typed(largest));
    return line;
}

static char *run_command(const struct arguments *arguments, const char *start)
{
    char *line = own_command(start);
    for (size_t i = 0; arguments->flags[i].name; i++) {
        const struct flag *flag = &arguments->flags[i];
        const char *value = arguments->values[i];
        if (value) {
            bool negated = !flag->placeholder && value[0] == '0';
            char *spelled = must_format("--%s%s", negated ? "no-" : "", flag->name);
            shell_append(&line, spelled);
            free(spelled);
        }
        if (value && flag->placeholder) {
            shell_append(&line, value);
        }
    }
    shell_append(&line, "--");
    for (size_t i = 0; i < arguments->operand_count; i++) {
        shell_append(&line, arguments->operands[i]);
    }
    if (strlen(line) > COMMAND_LINE_MAX || strchr(line, '\n')) {
        free(line);
        line = own_command(start);
        shell_append(&line, "...");
    }
    return line;
}

static void print_next_steps(const struct finished_run *run, const struct merged *merged)
{
    if (run->traces.count && merged->totals[COUNT_REQUESTS]) {
        fputs("\nNext, for the best size and number of ways:\n", stderr);
        print_command(advise_command(&run->traces));
    }
    if (!run->logs_are_temporary) {
        fputs("\nNext, for the misses set by set:\n", stderr);
        print_command(report_command(merged, &run->logs));
    } else if (!run->traces.count) {
        fputs("\nNext, to keep a log for 'sacache report' (or --quiet, for full speed):\n", stderr);
        print_command(run_command(run->arguments, "run --log sacache.json"));
    }
}

void summary_print(const struct finished_run *run)
{
    struct merged merged = merge_own_logs(run);
    if (merged.log_count == 0) {
        warn_user("no log was written: the command did not load the cache, or was killed before "
                  "it made a cached call");
    } else {
        compose_summary(stderr, &merged);
        print_next_steps(run, &merged);
    }
    merged_release(&merged);
}
