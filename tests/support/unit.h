/*
 * The harness of every test in C. Its main function, in unit.c, has CUnit run them:
 *
 *   PROGRAM            every UNIT_TEST
 *   PROGRAM NAME       one UNIT_TEST or SCENARIO
 *   PROGRAM --list     each name, and its settings
 *   PROGRAM --prepare  scenario_prepare
 */
#ifndef SACACHE_TESTS_UNIT_H
#define SACACHE_TESTS_UNIT_H

#include "support/check.h"

#include <CUnit/Basic.h>
#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

/* UNIT_TEST(name) { ... } shares its process with the others. It fails if it asserts nothing. */
#define UNIT_TEST(name) DEFINE_TEST(name, #name, "", false)

/* A test that needs a process of its own, which a script gives it: see scenarios.sh. */
#define SCENARIO(name) SCENARIO_WITH(name, "")
#define SCENARIO_WITH(name, settings) DEFINE_TEST(name##_scenario, #name, settings, true)

#define DEFINE_TEST(function, name, settings, is_scenario)                                         \
    static void function(void);                                                                    \
    __attribute__((constructor)) static void register_##function(void)                             \
    {                                                                                              \
        static struct unit_test test = {name, settings, function, is_scenario, 0};                 \
        unit_register(&test);                                                                      \
    }                                                                                              \
    static void function(void)

struct unit_test {
    const char *name;
    const char *settings; /* VARIABLE=VALUE words for its environment */
    void (*run)(void);
    bool is_scenario;
    struct unit_test *next;
};

void unit_register(struct unit_test *test);

/* A program may define these: to make the files that a scenario starts with, and to precede it. */
__attribute__((weak)) void scenario_prepare(void);
__attribute__((weak)) void scenario_set_up(void);

#ifdef __cplusplus
}
#endif

#endif
