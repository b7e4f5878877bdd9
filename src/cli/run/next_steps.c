/* Spells the next commands as the user would type them. */
#include "cli/run/next_steps.h"

#include "util/display.h"
#include "util/fail.h"
#include "util/shell.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    FILES_NAMED_MAX = 4,
    COMMAND_LINE_MAX = 240,
};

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
    fprintf(stderr, "      %s\n", clean);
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

static char *with_wildcard(const char *command, const struct run_files *files)
{
    char *line = own_command(command);
    const char *end = files->wildcard + strlen(files->wildcard);
    bool is_open_ended = end[-1] == '*' && end[-2] != '\\';
    char *whole =
        must_format("%s %s%s%s", line, as_typed(files->wildcard), is_open_ended ? "" : "*",
                    files->earlier_count ? "  # may match earlier runs too" : "");
    free(line);
    return whole;
}

static char *report_command(const struct merged *logs, const struct run_files *files)
{
    if (logs->log_count > FILES_NAMED_MAX) {
        return with_wildcard("report", files);
    }
    char *line = own_command("report");
    for (size_t i = 0; i < logs->log_count; i++) {
        shell_append(&line, as_typed(logs->logs[i].path));
    }
    return line;
}

static char *advise_on_all(const struct run_files *traces)
{
    if (traces->count > FILES_NAMED_MAX) {
        return with_wildcard("advise", traces);
    }
    char *line = own_command("advise");
    for (size_t i = 0; i < traces->count; i++) {
        shell_append(&line, as_typed(traces->paths[i]));
    }
    return line;
}

static char *advise_on_largest(const struct run_files *traces)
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

char *next_steps_suggest(const struct finished_run *run)
{
    char *line = own_command("suggest --");
    for (size_t i = 0; i < run->arguments->operand_count; i++) {
        shell_append(&line, run->arguments->operands[i]);
    }
    if (strlen(line) > COMMAND_LINE_MAX || strchr(line, '\n')) {
        free(line);
        line = own_command("suggest -- ...");
    }
    return line;
}

void next_steps_print(const struct finished_run *run)
{
    const struct function_counts *all = run->is_counted ? run->totals.calls.all : run->logs.all;
    if (run->trace_files.count && all->hits + all->misses) {
        fputs("  For the best size and number of ways:\n", stderr);
        print_command(
            (run->traces_are_shared ? advise_on_all : advise_on_largest)(&run->trace_files));
    }
    if (run->logs.log_count) {
        fputs("  For the misses set by set:\n", stderr);
        print_command(report_command(&run->logs, &run->log_files));
    }
}
