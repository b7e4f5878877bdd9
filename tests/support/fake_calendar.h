/* What fake_calendar.c and fake_clock.c share. */
#ifndef SACACHE_TESTS_SUPPORT_FAKE_CALENDAR_H
#define SACACHE_TESTS_SUPPORT_FAKE_CALENDAR_H

#include <time.h>

/* Past every wrapper, so that what is under test sees nothing of these libraries. */
#define LIBC(name) ((__typeof__(&(name)))libc_function(#name))

void *libc_function(const char *name);

/* Defined where the monotonic clocks are fake too. */
__attribute__((weak)) int read_fake_clock(struct timespec *now);

#endif
