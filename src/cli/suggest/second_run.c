/* With SACACHE_VERIFY=1 the library makes every call for real, and its hits are the repeats. */

#include "analysis/logs/merge.h"
#include "cli/run/absolute_paths.h"
#include "cli/run/environment.h"
#include "cli/run/library.h"
#include "cli/suggest/suggest.h"
#include "record/options.h"

#include <dirent.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define LOG_PREFIX "log-"

static void set_up_library(const struct candidates *candidates, const char *folder)
{
    for (size_t i = 0; i < option_spec_count; i++) {
        unsetenv(option_specs[i].variable);
    }
    char *list = NULL;
    for (size_t i = 0; i < candidates->count; i++) {
        list_append(&list, ";", "%s", candidates->all[i].item);
    }
    char *literal = absolute_paths_literal_pattern(folder);
    environment_set("SACACHE_FUNCTIONS", list);
    environment_set("SACACHE_LOG", must_format("%s/" LOG_PREFIX "%%p", literal));
    environment_set("SACACHE_VERIFY", must_format("1"));
    environment_set("SACACHE_ADAPT", must_format("0"));
    /* So that one whose arguments never recur does not push out the results of the others. */
    environment_set("SACACHE_ENTRIES", must_format("512K"));
    free(literal);
    library_preload();
}

static void redirect(int fd, const char *path)
{
    int file = open(path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0600);
    if (file < 0 || dup2(file, fd) < 0) {
        fail("cannot write %s: %m", path);
    }
    close(file);
}

static void read_log(struct candidates *candidates, const char *path)
{
    char bytes[LOG_ERROR_MAX];
    struct text error = TEXT_OVER(bytes);
    struct log log;
    if (!log_read(&log, path, &error)) {
        return; /* a draft of a process that was killed */
    }
    for (const struct function_counts *counts = log.functions;
         counts < log.functions + log.function_count; counts++) {
        for (struct candidate *each = candidates->all; each < candidates->all + candidates->count;
             each++) {
            if (strcmp(counts->name, each->function->name) == 0) {
                each->calls += counts->calls;
                each->repeats += counts->hits;
                each->most_results =
                    counts->misses > each->most_results ? counts->misses : each->most_results;
                each->disagreed |= function_reason_calls(counts, "verify_failed") > 0;
            }
        }
    }
    log_release(&log);
}

static void read_logs(struct candidates *candidates, const char *folder)
{
    DIR *listing = opendir(folder);
    for (const struct dirent *entry = NULL; listing && (entry = readdir(listing));) {
        if (strncmp(entry->d_name, LOG_PREFIX, strlen(LOG_PREFIX)) == 0) {
            char *path = must_format("%s/%s", folder, entry->d_name);
            read_log(candidates, path);
            free(path);
        }
    }
    if (listing) {
        closedir(listing);
    }
}

/* The log counts the calls after a difference, and there may be none. */
static void read_complaints(struct candidates *candidates, const char *path)
{
    static const char opening[] = "SACACHE_VERIFY: ";
    FILE *file = fopen(path, "re");
    char *line = NULL;
    size_t capacity = 0;
    while (file && getline(&line, &capacity, file) >= 0) {
        char *name = strstr(line, opening);
        if (name) {
            name += strlen(opening);
            name[strcspn(name, " ")] = '\0';
        }
        for (size_t i = 0; name && i < candidates->count; i++) {
            candidates->all[i].disagreed |= strcmp(name, candidates->all[i].function->name) == 0;
        }
    }
    free(line);
    if (file) {
        fclose(file);
    }
}

struct ending second_run_count(char **command, struct candidates *candidates, const char *folder)
{
    char *errors = must_format("%s/errors.txt", folder);
    struct launch launch = launch_prepare();
    set_up_library(candidates, folder);
    redirect(STDOUT_FILENO, "/dev/null");
    redirect(STDERR_FILENO, errors);
    struct ending ending = launch_run(&launch, command);
    read_logs(candidates, folder);
    read_complaints(candidates, errors);
    free(errors);
    return ending;
}
