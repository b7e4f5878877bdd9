/* For a subject of a test, to say what its work costs. See fake_clock.c. */
#ifndef SACACHE_TESTS_SUPPORT_FAKE_CLOCK_H
#define SACACHE_TESTS_SUPPORT_FAKE_CLOCK_H

#include <stdint.h>

__attribute__((weak)) void fake_clock_compute(int64_t nanoseconds);

/* Files with stamps up to this one are old from now on. See fake_calendar.c. */
__attribute__((weak)) void fake_calendar_age(int64_t stamp);

/* It does nothing on the real clock. */
static inline void fake_clock_spend(int64_t nanoseconds)
{
    if (fake_clock_compute) {
        fake_clock_compute(nanoseconds);
    }
}

#endif
