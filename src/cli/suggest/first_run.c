/* Makes the shared profile, and runs the command under the library, which observes. */
#include "cli/run/environment.h"
#include "cli/run/library.h"
#include "cli/share/run_table.h"
#include "cli/suggest/suggest.h"
#include "store/change_counters.h"
#include "util/fail.h"

#include <dirent.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

/* The kernel stamps files by a clock that may lag this much. */
static const struct timespec CLOCK_TICK = {.tv_nsec = 11000000};

static void share_profile(struct measurement *run, uint64_t ttl)
{
    void *memory = NULL;
    struct share_result result;
    int error = -segment_create(sizeof *run->profile, &memory);
    if (!error) {
        run->profile = memory;
        run->table =
            share_create_unnamed(&(struct share_request){0}, &run->profile->table, &result);
        error = run->table ? 0 : result.error;
    }
    if (!run->table) {
        fail("cannot map %ju MiB of System V shared memory for the profile: %s",
             (uintmax_t)(sizeof *run->profile + SHARE_DEFAULT_MEMORY) >> 20, strerror(error));
    }
    run->profile->ttl = ttl;
    environment_set(PROFILE_VARIABLE, must_format("%ju", (uintmax_t)run->profile->segment.ticket));
}

/* The command may write through any descriptor that it inherits, and never opens those. */
static void mark_inherited_outputs(struct profile *profile)
{
    DIR *listing = opendir("/proc/self/fd");
    for (const struct dirent *entry = NULL; listing && (entry = readdir(listing));) {
        char path[PATH_MAX] = "";
        int fd = (int)strtol(entry->d_name, NULL, 10);
        if ((fcntl(fd, F_GETFL) & O_ACCMODE) != O_RDONLY &&
            readlinkat(dirfd(listing), entry->d_name, path, sizeof path - 1) > 0 && *path == '/') {
            profile_path(profile, path, true)->flags = PATH_WRITTEN;
        }
    }
    if (listing) {
        closedir(listing);
    }
}

static double seconds_between(struct timeval earlier, struct timeval later)
{
    return (double)(later.tv_sec - earlier.tv_sec) +
           (double)(later.tv_usec - earlier.tv_usec) / 1e6;
}

struct measurement first_run_measure(char **command, uint64_t ttl, struct ending *ending)
{
    struct measurement run = {0};
    struct launch launch = launch_prepare();
    share_profile(&run, ttl);
    mark_inherited_outputs(run.profile);
    /* Nothing of an enclosing run's is used, and a process that cannot join caches nothing. */
    unsetenv(OPTIONS_RUN_COUNTERS);
    unsetenv(CHANGE_COUNTERS_VARIABLE);
    environment_set("SACACHE_DISABLE", must_format("1"));
    run_table_hold_change_counters();
    library_preload();

    run.began = seconds_by(CLOCK_REALTIME);
    nanosleep(&CLOCK_TICK, NULL);
    struct rusage before;
    struct rusage after;
    getrusage(RUSAGE_CHILDREN, &before);
    double started = seconds_by(CLOCK_MONOTONIC);
    *ending = launch_run(&launch, command);
    double elapsed = seconds_by(CLOCK_MONOTONIC) - started;
    getrusage(RUSAGE_CHILDREN, &after);

    run.user_seconds = seconds_between(before.ru_utime, after.ru_utime);
    measurement_finish(&run, elapsed, seconds_between(before.ru_stime, after.ru_stime));
    return run;
}
