/* The main function of every test in C. */
#include "support/unit.h"

#include <err.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    SCENARIO_SECONDS_MAX = 120,
    EMULATED_SECONDS_MAX = 600,
};

static struct unit_test *tests;
static struct unit_test **end_of_tests = &tests;

void unit_register(struct unit_test *test)
{
    *end_of_tests = test;
    end_of_tests = &test->next;
}

static bool passes(const struct unit_test *test)
{
    CU_pSuite suite = CU_initialize_registry() == CUE_SUCCESS ? CU_add_suite("", NULL, NULL) : NULL;
    CU_pTest added = suite ? CU_add_test(suite, test->name, test->run) : NULL;
    if (!added || CU_run_test(suite, added) != CUE_SUCCESS) {
        errx(2, "%s: %s", test->name, CU_get_error_msg());
    }
    for (CU_pFailureRecord failure = CU_get_failure_list(); failure; failure = failure->pNext) {
        fprintf(stderr, "%s:%u: %s does not hold\n", failure->strFileName, failure->uiLineNumber,
                failure->strCondition);
    }
    return CU_get_number_of_failures() == 0;
}

/* Its script judges what it prints, so the harness prints nothing. */
static bool run_scenario(const struct unit_test *test)
{
    static char buffer[BUFSIZ];
    setvbuf(stdout, buffer, _IOFBF, sizeof buffer); /* or the first printf may change errno */
    alarm(getenv("SCENARIO_EMULATED") ? EMULATED_SECONDS_MAX : SCENARIO_SECONDS_MAX);
    if (scenario_set_up) {
        scenario_set_up();
    }
    return passes(test);
}

static bool run_unit_test(const struct unit_test *test)
{
    bool passed = passes(test);
    bool asserted = CU_get_number_of_asserts() > 0;
    printf("%s %s\n", !asserted ? "ASSERTED NOTHING" : passed ? "passed" : "FAILED", test->name);
    fflush(stdout); /* or a child of the next test may print it again */
    CU_cleanup_registry();
    return passed && asserted;
}

/* Without a name, all that can share a process. */
static int run(const char *name)
{
    unsigned count = 0;
    bool passed = true;
    for (const struct unit_test *test = tests; test; test = test->next) {
        if (name ? strcmp(name, test->name) == 0 : !test->is_scenario) {
            passed &= test->is_scenario ? run_scenario(test) : run_unit_test(test);
            count++;
        }
    }
    if (count == 0) {
        errx(2, "no such test: try --list");
    }
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}

int main(int count, char **words)
{
    if (count > 2) {
        errx(2, "usage: %s [NAME | --list | --prepare]", words[0]);
    }
    if (count == 2 && strcmp(words[1], "--list") == 0) {
        for (const struct unit_test *test = tests; test; test = test->next) {
            printf("%s %s\n", test->name, test->settings);
        }
    } else if (count == 2 && strcmp(words[1], "--prepare") == 0 && scenario_prepare) {
        scenario_prepare();
    } else {
        return run(words[1]);
    }
    return EXIT_SUCCESS;
}
