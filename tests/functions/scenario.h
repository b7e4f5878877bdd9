/* A program made of scenarios, of which its argument names one. They print all that they see. */
#ifndef SACACHE_TESTS_FUNCTIONS_SCENARIO_H
#define SACACHE_TESTS_FUNCTIONS_SCENARIO_H

#define SCENARIO(name)                                                                             \
    static void scenario_##name(void);                                                             \
    __attribute__((constructor)) static void offer_##name(void)                                    \
    {                                                                                              \
        scenario_offer(#name, scenario_##name);                                                    \
    }                                                                                              \
    static void scenario_##name(void)

/* Once to miss, and twice to hit. */
#define THRICE for (int round = 0; round < 3; round++)

void scenario_offer(const char *name, void (*run)(void));

#endif
