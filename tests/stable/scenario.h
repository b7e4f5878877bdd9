/*
 * A scenario runs once without the library and once under it, and must pass both times. It starts
 * in a folder in which "s" is stable: see scenarios.sh for what is there.
 */
#ifndef SACACHE_TESTS_STABLE_SCENARIO_H
#define SACACHE_TESTS_STABLE_SCENARIO_H

#include "stable/kernel.h"
#include "support/unit.h"

#define FAILS(call, error) (errno = 0, CHECK((call) == -1 && errno == (error)))

/* Whether it runs under the library. */
extern bool cached;

/* Opens the file for the second time, and checks that the library gave a copy. */
int open_copy(const char *path, int flags);

/* Has another member run a shell command, with no fork in this process. */
void other_member(const char *command);

/* Writes the file past the library. */
void write_outside(const char *path, const char *text);

/* Whether reading gives exactly this. */
bool reads(int fd, const char *text);
bool holds(const char *path, const char *text);

/* Whether a child finds a POSIX read lock on it. */
bool is_locked_for_others(const char *path);

/* Whether stat and lstat agree with the kernel, when asked twice. */
bool stat_is_right(const char *path);

#endif
