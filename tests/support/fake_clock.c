/*
 * A library to preload, after which libsacache.so and the sacache command measure
 * time that only the test moves. It includes fake_calendar.c, by which the library finds it.
 *
 * The monotonic clocks advance by a step at each reading, by what is given to fake_clock_spend,
 * and by usleep, which returns at once. The library's stopwatches take a reading off, so they show
 * only what was spent.
 *
 *   FAKE_CLOCK_STEP  nanoseconds; 1 by default
 *   FAKE_CLOCK_FILE  16 zero bytes, by which processes share one clock
 */
#include "support/fake_clock.h"

#include "runtime/clock.h"
#include "runtime/real.h"
#include "support/fake_calendar.h"

#include <errno.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#define UPTIME_AT_START (1000 * SECOND)

static struct times {
    _Atomic int64_t elapsed;
    _Atomic int64_t computed; /* the part that was given to fake_clock_spend */
} own_times, *times = &own_times;

static int64_t step = 1;

int read_fake_clock(struct timespec *now)
{
    int64_t time = UPTIME_AT_START + atomic_fetch_add(&times->elapsed, step) + step;
    *now = (struct timespec){time / SECOND, time % SECOND};
    return 0;
}

__attribute__((constructor)) static void read_settings(void)
{
    const char *text = getenv("FAKE_CLOCK_STEP");
    const char *path = getenv("FAKE_CLOCK_FILE");
    step = text ? strtoll(text, NULL, 10) : step;
    if (path) {
        int fd = LIBC(open)(path, O_RDWR);
        times = LIBC(mmap)(NULL, sizeof *times, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
        if (times == MAP_FAILED) {
            abort();
        }
        LIBC(close)(fd);
    }
}

EXPORT void fake_clock_compute(int64_t nanoseconds)
{
    times->elapsed += nanoseconds;
    times->computed += nanoseconds;
}

EXPORT int usleep(useconds_t microseconds)
{
    times->elapsed += microseconds * INT64_C(1000);
    return 0;
}

/* Other programs keep libc's clock, since they give the kernel deadlines by it. */
static bool is_the_command(void)
{
    return strncmp(program_invocation_short_name, "sacache", strlen("sacache")) == 0;
}

EXPORT int clock_gettime(clockid_t clock, struct timespec *now)
{
    bool is_fake =
        is_the_command() && (clock == CLOCK_MONOTONIC || clock == CLOCK_MONOTONIC_COARSE);
    return is_fake ? read_fake_clock(now) : LIBC(clock_gettime)(clock, now);
}

static struct timeval timeval_of(int64_t nanoseconds)
{
    return (struct timeval){nanoseconds / SECOND, nanoseconds % SECOND / 1000};
}

/* One processor is busy throughout, so the command corrects nothing for the machine's load. */
EXPORT int getrusage(__rusage_who_t who, struct rusage *usage)
{
    int result = LIBC(getrusage)(who, usage);
    if (result == 0 && is_the_command()) {
        usage->ru_utime = timeval_of(times->computed);
        usage->ru_stime = timeval_of(times->elapsed - times->computed);
    }
    return result;
}
