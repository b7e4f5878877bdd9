/* What every CUnit program shares. */
#ifndef SACACHE_TESTS_UNIT_H
#define SACACHE_TESTS_UNIT_H

#include <CUnit/Basic.h>

/* UNIT_TEST(name) { ... } defines a test and registers it. The main function is in unit.c. */
#define UNIT_TEST(name)                                                                            \
    static void name(void);                                                                        \
    __attribute__((constructor)) static void register_##name(void)                                 \
    {                                                                                              \
        unit_register(#name, name);                                                                \
    }                                                                                              \
    static void name(void)

void unit_register(const char *name, void (*test)(void));

#endif
