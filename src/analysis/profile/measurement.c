/* Turns threads' time into the run's. */
#include "analysis/profile/measurement.h"

#include <math.h>

/* What libsacache.so adds to the start of each program. */
static const double START_SECONDS = 0.0006;

double seconds_by(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + seconds_of(now.tv_nsec);
}

/* Calls on files include most of the system's time. The second figure is for runs that idle. */
static double parallelism_of(const struct measurement *run, double elapsed, double system_seconds)
{
    const struct profile *profile = run->profile;
    double busy = run->user_seconds + fmax(system_seconds, seconds_of(profile->file_time));
    int64_t in_calls = profile->file_time + profile->name_time + profile->overhead;
    double among_calls = profile->covered ? (double)in_calls / (double)profile->covered : 1;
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

void measurement_finish(struct measurement *run, double elapsed, double system_seconds)
{
    run->parallelism = parallelism_of(run, elapsed, system_seconds);
    run->user_weight = user_weight_of(run, elapsed, system_seconds);
    run->seconds = elapsed - fmin(seconds_of(run->profile->overhead) / run->parallelism, elapsed);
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
