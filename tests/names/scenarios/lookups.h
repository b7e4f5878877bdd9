/* What the scenarios of the groups `users` and `hosts` share. */
#ifndef SACACHE_TESTS_LOOKUPS_H
#define SACACHE_TESTS_LOOKUPS_H

#include "names/scenarios/directory.h"
#include "reads/scenarios/scenario.h"

#define LOOKUP_SCENARIO_WITH(name, settings)                                                       \
    static void name##_lookups(void);                                                              \
    SCENARIO_WITH(name, "SACACHE_FUNCTIONS=users;hosts " settings)                                 \
    {                                                                                              \
        directory_install();                                                                       \
        name##_lookups();                                                                          \
    }                                                                                              \
    static void name##_lookups(void)

#define LOOKUP_SCENARIO(name) LOOKUP_SCENARIO_WITH(name, "")

/* The condition holds, and finding that out does or does not reach the name service. */
#define CHECK_ASKS(condition, asks)                                                                \
    do {                                                                                           \
        long calls_before = directory_calls;                                                       \
        CHECK(condition);                                                                          \
        CHECK((directory_calls > calls_before) == (asks));                                         \
    } while (0)

/* It holds twice, with the same errno, and the second time may be a hit. */
#define CHECK_TWICE(condition, cached)                                                             \
    do {                                                                                           \
        errno = EDOM;                                                                              \
        CHECK_ASKS(condition, true);                                                               \
        int first_errno = errno;                                                                   \
        errno = EDOM;                                                                              \
        CHECK_ASKS(condition, !((cached) && under_library()));                                     \
        CHECK(errno == first_errno || !under_library());                                           \
    } while (0)

#define CHECK_CACHED(condition) CHECK_TWICE(condition, true)
#define CHECK_UNCACHED(condition) CHECK_TWICE(condition, false)

static inline bool is_named(const char *name, const char *prefix, unsigned number)
{
    char expected[32];
    snprintf(expected, sizeof expected, "%s%u", prefix, number);
    return name && strcmp(name, expected) == 0;
}

#endif
