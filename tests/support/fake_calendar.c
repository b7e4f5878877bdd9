/*
 * A library to preload, which makes files old without a wait. It stands in for the vDSO, where
 * libsacache.so finds its clocks. The program's own clocks stay real.
 *
 * A file is old once its stamps are over a second behind the calendar. So the calendar jumps to
 * just that far past the latest stamp, and stands there until the real one catches up. A file that
 * changes afterwards is young for as long as it would be on the real calendar.
 *
 *   FAKE_CLOCK_AGED  that latest stamp, in nanoseconds
 */
#include "support/fake_calendar.h"

#include "compat/architecture.h"
#include "runtime/clock.h"
#include "runtime/real.h"
#include "runtime/symbols.h"

#include <stdatomic.h>
#include <stdlib.h>

static _Atomic int64_t latest_old_stamp = -1; /* until FAKE_CLOCK_AGED is read */

void *libc_function(const char *name)
{
    return symbols_address(symbols_definer(symbols_first_object(), "gnu_get_libc_version"), name);
}

EXPORT void fake_calendar_age(int64_t stamp)
{
    latest_old_stamp = stamp;
}

/* Our constructor may come after the one that first reads the clock. */
__attribute__((constructor)) static void read_setting(void)
{
    if (latest_old_stamp < 0) {
        const char *text = getenv("FAKE_CLOCK_AGED");
        latest_old_stamp = text ? strtoll(text, NULL, 10) : 0;
    }
}

static int read_real_clock(clockid_t clock, struct timespec *now)
{
    static __typeof__(&clock_gettime) _Atomic real;
    if (!real) {
        real = LIBC(clock_gettime);
    }
    return (*real)(clock, now);
}

EXPORT int read_clock(clockid_t clock, struct timespec *now) __asm__(VDSO_CLOCK_GETTIME);

int read_clock(clockid_t clock, struct timespec *now)
{
    if (read_fake_clock && (clock == CLOCK_MONOTONIC || clock == CLOCK_MONOTONIC_COARSE)) {
        return read_fake_clock(now);
    }
    int result = read_real_clock(clock, now);
    if (clock == CLOCK_REALTIME || clock == CLOCK_REALTIME_COARSE) {
        read_setting();
        int64_t earliest = latest_old_stamp + SECOND + 1;
        if (now->tv_sec * SECOND + now->tv_nsec < earliest) {
            *now = (struct timespec){earliest / SECOND, earliest % SECOND};
        }
    }
    return result;
}

/*
 * The vDSO, if there is one, is listed next to the program, and its name is no path. The dynamic
 * linker has no more use for its `l_ld`. This is a resolver so that it runs before any constructor
 * can look for the clock, and so it must not call libc.
 */
__attribute__((used)) static void (*hide_vdso(void))(void)
{
    struct link_map *second = symbols_first_object()->l_next;
    for (const char *letter = second->l_name; *letter; letter++) {
        if (*letter == '/') {
            return NULL;
        }
    }
    second->l_ld = NULL;
    return NULL;
}

void vdso_hidden(void) __attribute__((ifunc("hide_vdso")));
__attribute__((used)) static void (*const resolved_at_load)(void) = vdso_hidden;
