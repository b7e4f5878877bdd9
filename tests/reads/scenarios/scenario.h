/*
 * A scenario is a small program, run once without the library and once under it. It starts in a
 * folder with two old files, "a" and "b". Unless it says otherwise, the TTL is infinite and
 * SACACHE_ADAPT is off, so that nothing but the event under test can refresh the cache.
 */
#ifndef SACACHE_TESTS_SCENARIO_H
#define SACACHE_TESTS_SCENARIO_H

#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#ifdef __cplusplus
extern "C" {
#endif

enum {
    FILE_SIZE = 40000,
    BLOCK = 4096,
};

#define SCENARIO_WITH(name, settings)                                                              \
    static void name##_scenario(void);                                                             \
    __attribute__((constructor)) static void register_##name(void)                                 \
    {                                                                                              \
        scenario_register(#name, settings, name##_scenario);                                       \
    }                                                                                              \
    static void name##_scenario(void)

#define SCENARIO(name) SCENARIO_WITH(name, "")

#define CHECK(condition) ((condition) ? (void)0 : scenario_fail(__FILE__, __LINE__, #condition))

/* The statement makes no read call under the library, and some without it. */
#define CHECK_HITS(statement) CHECK_READS(statement, !under_library())
#define CHECK_NOT_CACHED(statement) CHECK_READS(statement, true)
#define CHECK_READS(statement, expected)                                                           \
    do {                                                                                           \
        long reads_before = reads_so_far();                                                        \
        statement;                                                                                 \
        CHECK((reads_so_far() > reads_before) == (expected));                                      \
    } while (0)

void scenario_register(const char *name, const char *settings, void (*run)(void));
__attribute__((noreturn)) void scenario_fail(const char *file, int line, const char *condition);
__attribute__((noreturn)) void scenario_skip(const char *reason);

bool under_library(void);

/* libc's own syscall, which the library cannot see. It stands for another process. */
extern long (*unseen)(long number, ...);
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
void wait_until_files_are_old(void);

#ifdef __cplusplus
}
#endif

#endif
