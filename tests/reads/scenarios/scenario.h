/*
 * A scenario is a small program, run once without the library and once under it. It starts in a
 * folder with two old files, "a" and "b". Unless it says otherwise, the TTL is infinite and
 * SACACHE_ADAPT is off, so that nothing but the event under test can refresh the cache. It runs on
 * the fake clock.
 */
#ifndef SACACHE_TESTS_SCENARIO_H
#define SACACHE_TESTS_SCENARIO_H

#include "support/unit.h"
#include "support/unseen.h"

#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#ifdef __cplusplus
extern "C" {
#endif

enum {
    FILE_SIZE = 40000,
    BLOCK = 4096,
};

/* The statement makes no read call under the library, and some without it. */
#define CHECK_HITS(statement) CHECK_READS(statement, !under_library())
#define CHECK_NOT_CACHED(statement) CHECK_READS(statement, true)
#define CHECK_READS(statement, expected)                                                           \
    do {                                                                                           \
        long reads_before = reads_so_far();                                                        \
        statement;                                                                                 \
        CHECK((reads_so_far() > reads_before) == (expected));                                      \
    } while (0)

bool under_library(void);

/* Past the library, as another process would. */
int unseen_open(const char *path, int flags);

/* Changes some bytes of the file unseen, and keeps its size and its mtime. */
void change_outside(const char *path);

/* The read calls that this thread has made, by the kernel's count. */
long reads_so_far(void);

/* What "a" or "b" holds at first: lines of letters. */
const char *contents_of(const char *name);

bool gives_contents_of(int fd, const char *name);
bool gives_what_kernel_does(int fd);

/* Reads the file through `fd`, and shows that it is then served from the cache. Returns `fd`. */
int warm(int fd, const char *name);
int open_warm(const char *name);

/* "a" has changed, and `fd` shows it. */
void expect_change_seen(int fd);

void expect_success_of(pid_t child);

/* Moves the fake clock and calendar on, until the files written so far may be cached. */
void age_files(void);

#ifdef __cplusplus
}
#endif

#endif
