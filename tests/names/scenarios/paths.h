/* What the scenarios of the group `stat` share. */
#ifndef SACACHE_TESTS_PATHS_H
#define SACACHE_TESTS_PATHS_H

#include "names/scenarios/spy.h"
#include "reads/scenarios/scenario.h"

#define PATH_SCENARIO_WITH(name, settings) SCENARIO_WITH(name, "SACACHE_FUNCTIONS=stat " settings)
#define PATH_SCENARIO(name) PATH_SCENARIO_WITH(name, "")

/* Under the library the statement reaches libc so many times. Without it, at least once. */
#define CHECK_REAL_CALLS(statement, expected)                                                      \
    do {                                                                                           \
        long calls_before = spy_calls;                                                             \
        statement;                                                                                 \
        CHECK(under_library() ? spy_calls - calls_before == (expected)                             \
                              : spy_calls > calls_before);                                         \
    } while (0)

/* What stat says of a path, but for the time of access. */
struct picture {
    long error;
    struct stat status;
};

struct picture picture_from_kernel(int folder, const char *path);
struct picture picture_from_libc(int folder, const char *path);
bool pictures_match(struct picture left, struct picture right);

/* Asks twice, and shows that the second answer is right and is, or is not, a hit. Returns it. */
struct picture expect_cached_at(int folder, const char *path, bool cached);

static inline struct picture warm_path(const char *path)
{
    return expect_cached_at(AT_FDCWD, path, true);
}

/* The kernel no longer says `before`, and libc says what the kernel does. */
void expect_new_picture(const char *path, struct picture before);

/* Changes the size of "a", as another process would. */
void grow_outside(void);

/* Calls it in another thread, and waits. */
void in_thread(void *(*function)(void *), void *argument);

#endif
