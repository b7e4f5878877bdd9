/* Joins the run's profile, and adds up the time of calls. */
#include "measure.h"

#include <fcntl.h>
#include <stdlib.h>

struct profile *profile;
struct staleness staleness;
THREAD_LOCAL bool measure_suspended;

static _Atomic int64_t period_began;

/* Before this library's other constructors. */
__attribute__((constructor(101))) static void join_profile(void)
{
    int saved_errno = errno;
    const char *ticket = secure_getenv(PROFILE_VARIABLE);
    profile = ticket ? segment_attach(strtoull(ticket, NULL, 10), sizeof *profile) : NULL;
    if (profile) {
        profile->programs++;
    }
    errno = saved_errno;
}

__attribute__((destructor)) static void note_contention(void)
{
    char text[64] = "";
    long fd = profile ? KERNEL(openat, AT_FDCWD, "/proc/thread-self/schedstat", O_RDONLY) : -1;
    if (fd >= 0) {
        KERNEL(read, fd, text, sizeof text - 1);
        KERNEL(close, fd);
        char *rest = text;
        profile->running += strtoull(rest, &rest, 10);
        profile->runnable += strtoull(rest, NULL, 10);
    }
}

/* So that what the process starts as another user can join too. */
static void admit(long user)
{
    if (profile && (int)user > 0) {
        segment_admit_user(profile->segment.ticket, sizeof *profile, (uint32_t)user);
    }
}

WRAP(setuid, admit(a), (void)0)
WRAP(setreuid, admit(b), (void)0)
WRAP(setresuid, admit(b), (void)0)

uint32_t measure_period(int64_t now)
{
    if (now - period_began >= profile->ttl) {
        period_began = now;
        staleness.period++;
    }
    return staleness.period;
}

bool measure_stop(struct timing *timing)
{
    if (!timing->began) {
        return false;
    }
    timing->error = errno;
    timing->ended = clock_read(CLOCK_MONOTONIC);
    return true;
}

void measure_finish(const struct timing *timing)
{
    profile->overhead += clock_read(CLOCK_MONOTONIC) - timing->ended;
    errno = timing->error;
}

void measure_count(const struct timing *timing, _Atomic int64_t *total)
{
    *total += timing->ended - timing->began;
    int64_t until = profile->covered_until;
    while (until < timing->ended) {
        if (atomic_compare_exchange_weak(&profile->covered_until, &until, timing->ended)) {
            profile->covered += timing->ended - (until > timing->began ? until : timing->began);
            return;
        }
    }
}

void measure_part(const struct timing *timing, struct repeats *repeats, int64_t hit_cost)
{
    repeats->time += timing->ended - timing->began;
    repeats->cost += hit_cost;
}

int64_t measure_repeat(const struct timing *timing, struct repeats *repeats, int64_t hit_cost)
{
    repeats->calls++;
    measure_part(timing, repeats, hit_cost);
    return timing->ended - timing->began - hit_cost;
}
