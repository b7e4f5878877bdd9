/* Finds the change counters and the start of the run, and hands both down in the environment. */
#include "stable/membership.h"

#include "cache/shared/share.h"
#include "runtime/lazy.h"
#include "runtime/module.h"
#include "runtime/real.h"
#include "runtime/store_index.h"

#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    ASSIGNMENT_MAX = 80
};

HOT struct trust trust;

/* By hand, since a host such as bash has a getenv and a setenv of its own, which are not ready. */
static size_t find_variable(const char *name)
{
    size_t length = strlen(name);
    size_t index = 0;
    while (environ[index] &&
           (strncmp(environ[index], name, length) != 0 || environ[index][length] != '=')) {
        index++;
    }
    return index;
}

static const char *value_of(const char *name)
{
    const char *assignment = environ[find_variable(name)];
    return assignment ? assignment + strlen(name) + 1 : NULL;
}

static bool assign(const char *name, char *assignment)
{
    size_t index = find_variable(name);
    char **entries = environ[index] ? environ : pages_map((index + 2) * sizeof *environ);
    if (entries) {
        memmove(entries, environ, index * sizeof *environ);
        entries[index] = assignment;
        environ = entries;
    }
    return entries != NULL;
}

static struct change_counters *open_named(void)
{
    struct share_result result;
    int folder = share_open_folder(settings.share_dir, false, &result);
    if (folder < 0) {
        return NULL;
    }
    struct change_counters *counters = change_counters_open(folder, settings.share_name, true);
    KERNEL(close, folder);
    return counters;
}

static struct change_counters *open_in_store(void)
{
    int folder = (int)KERNEL(openat, AT_FDCWD, store_folder(disk_store), O_PATH | O_CLOEXEC);
    struct change_counters *counters = change_counters_open(folder, "table", true);
    KERNEL(close, folder);
    if (counters) {
        change_counters_note_boot(counters, store_boot(disk_store));
    }
    return counters;
}

static struct change_counters *join_unnamed(void)
{
    static char assignment[ASSIGNMENT_MAX];
    struct text text = TEXT_OVER(assignment);
    struct change_counters *counters =
        change_counters_join_or_create(value_of(CHANGE_COUNTERS_VARIABLE));
    if (!counters) {
        return NULL;
    }
    text_add(&text, CHANGE_COUNTERS_VARIABLE "=%" PRIu64, counters->identity.ticket);
    return assign(CHANGE_COUNTERS_VARIABLE, assignment) ? counters : NULL;
}

/* A process that was handed no start by these counters begins a run. */
static uint64_t join_run(struct change_counters *counters)
{
    static char assignment[ASSIGNMENT_MAX];
    struct text text = TEXT_OVER(assignment);
    const char *given = value_of(RUN_START_VARIABLE);
    char *end = NULL;
    if (given && strtoull(given, &end, 10) == counters->identity.ticket && *end == ':') {
        uint64_t start = strtoull(end + 1, NULL, 10);
        if (start && start <= counters->clock) {
            return start;
        }
    }
    uint64_t start = change_counters_tick(counters);
    text_add(&text, RUN_START_VARIABLE "=%" PRIu64 ":%" PRIu64, counters->identity.ticket, start);
    assign(RUN_START_VARIABLE, assignment);
    return start;
}

bool membership_start(void)
{
    struct change_counters *counters = settings.share == OPTIONS_SHARE_NAMED   ? open_named()
                                       : settings.share == OPTIONS_SHARE_STORE ? open_in_store()
                                                                               : NULL;
    counters = counters ? counters : join_unnamed();
    if (counters) {
        trust = (struct trust){counters, join_run(counters),
                               settings.share == OPTIONS_SHARE_STORE &&
                                   settings.revalidate == REVALIDATE_NEVER,
                               settings.revalidate};
    }
    return counters != NULL;
}
