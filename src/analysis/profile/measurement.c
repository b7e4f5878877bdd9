/* Makes the shared profile, runs the command, and turns threads' time into the run's. */
#include "analysis/profile/measurement.h"

#include "cli/run/environment.h"
#include "cli/run/library.h"
#include "cli/suggest/launch.h"
#include "util/fail.h"

#include <dirent.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

#define PROFILER_NAME "libsacache-profiler.so"

/* What libsacache.so adds to the start of each program. */
static const double START_SECONDS = 0.0006;

/* The kernel stamps files by a clock that may lag this much. */
static const struct timespec CLOCK_TICK = {.tv_nsec = 11000000};

double seconds_by(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + seconds_of(now.tv_nsec);
}

/* Beside the library in a build tree, and in a folder below it once installed. */
static char *find_profiler(void)
{
    char *library = library_find();
    const char *folder = dirname(library);
    char *path = must_format("%s/" PROFILER_NAME, folder);
    if (access(path, R_OK) != 0) {
        free(path);
        path = must_format("%s/" PACKAGE "/" PROFILER_NAME, folder);
    }
    if (access(path, R_OK) != 0) {
        fail("cannot find " PROFILER_NAME " in %s or in %s/" PACKAGE, folder, folder);
    }
    free(library);
    return path;
}

static struct profile *share_profile(uint64_t ttl)
{
    void *memory = NULL;
    int error = segment_create(sizeof(struct profile), &memory);
    if (error) {
        fail("cannot map %zu MiB of System V shared memory for the profile: %s",
             sizeof(struct profile) >> 20, strerror(-error));
    }
    struct profile *profile = memory;
    profile->ttl = ttl > INT64_MAX ? INT64_MAX : (int64_t)ttl;
    environment_set(PROFILE_VARIABLE, must_format("%ju", (uintmax_t)profile->segment.ticket));
    return profile;
}

/* The command may write through any descriptor that it inherits, and never opens those. */
static void mark_inherited_outputs(struct profile *profile)
{
    DIR *listing = opendir("/proc/self/fd");
    for (const struct dirent *entry = NULL; listing && (entry = readdir(listing));) {
        char *name = profile->names + profile->names_used;
        int fd = (int)strtol(entry->d_name, NULL, 10);
        if ((fcntl(fd, F_GETFL) & O_ACCMODE) != O_RDONLY &&
            profile->names_used < PROFILE_NAMES_SIZE / 2 &&
            readlinkat(dirfd(listing), entry->d_name, name, PATH_MAX) > 0) {
            struct path_record *record = &profile->paths[++profile->path_count];
            record->name = profile->names_used;
            record->flags = name[0] == '/' ? PATH_WRITTEN : 0;
            profile->names_used += (uint32_t)strlen(name) + 1;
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

/* Calls on files include most of the system's time. The second figure is for runs that also idle.
 */
static double parallelism_of(const struct measurement *run, double elapsed, double system_seconds)
{
    const struct profile *profile = run->profile;
    double busy = run->user_seconds + fmax(system_seconds, seconds_of(profile->file_time));
    double among_calls = profile->covered ? (double)(profile->file_time + profile->name_time) /
                                                (double)profile->covered
                                          : 1;
    return fmax(1, fmax(busy / elapsed, among_calls));
}

/* Threads that wait for one another's processors were more at once than their time there shows. */
static double user_weight_of(const struct measurement *run, double elapsed, double system_seconds)
{
    const struct profile *profile = run->profile;
    double stretch =
        1 + (profile->running ? (double)profile->runnable / (double)profile->running : 0);
    double at_once = stretch * (run->user_seconds + system_seconds) / elapsed;
    return stretch * fmin(1, run->parallelism / at_once);
}

struct measurement measurement_take(char **command, uint64_t ttl)
{
    char *profiler = find_profiler();
    struct measurement run = {0};
    struct launch launch = launch_prepare();
    run.profile = share_profile(ttl);
    mark_inherited_outputs(run.profile);
    environment_set("SACACHE_DISABLE", must_format("1")); /* in case the command preloads it */
    library_preload_file(profiler);
    free(profiler);

    run.began = seconds_by(CLOCK_REALTIME);
    nanosleep(&CLOCK_TICK, NULL);
    struct rusage before;
    struct rusage after;
    getrusage(RUSAGE_CHILDREN, &before);
    double started = seconds_by(CLOCK_MONOTONIC);
    run.ending = launch_run(&launch, command);
    double elapsed = seconds_by(CLOCK_MONOTONIC) - started;
    getrusage(RUSAGE_CHILDREN, &after);

    run.user_seconds = seconds_between(before.ru_utime, after.ru_utime);
    double system_seconds = seconds_between(before.ru_stime, after.ru_stime);
    run.parallelism = parallelism_of(&run, elapsed, system_seconds);
    run.user_weight = user_weight_of(&run, elapsed, system_seconds);
    run.seconds = fmax(elapsed - seconds_of(run.profile->overhead) / run.parallelism,
                       fmin(elapsed, seconds_of(run.profile->covered)));
    return run;
}

double measurement_net(const struct measurement *run, const struct repeats *repeats)
{
    return seconds_of(repeats->time) - seconds_of(repeats->cost) * fmax(1, run->user_weight);
}

double measurement_saving(const struct measurement *run, double thread_seconds)
{
    double net = thread_seconds - START_SECONDS * (double)run->profile->programs;
    return fmin(net / run->parallelism, run->seconds);
}

bool measurement_matters(const struct measurement *run, double seconds)
{
    return seconds > 0 && 100 * seconds >= MATTERS_PERCENT * run->seconds;
}
