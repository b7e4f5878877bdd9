/* Makes the shared profile, and runs the command with the profiler preloaded. */

#include "cli/run/environment.h"
#include "cli/run/library.h"
#include "cli/suggest/suggest.h"
#include "util/fail.h"

#include <dirent.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#define PROFILER_NAME "libsacache-profiler.so"

/* The kernel stamps files by a clock that may lag this much. */
static const struct timespec CLOCK_TICK = {.tv_nsec = 11000000};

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

struct measurement first_run_measure(char **command, uint64_t ttl, struct ending *ending)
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
    *ending = launch_run(&launch, command);
    double elapsed = seconds_by(CLOCK_MONOTONIC) - started;
    getrusage(RUSAGE_CHILDREN, &after);

    run.user_seconds = seconds_between(before.ru_utime, after.ru_utime);
    measurement_finish(&run, elapsed, seconds_between(before.ru_stime, after.ru_stime));
    return run;
}
