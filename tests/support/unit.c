#include "support/unit.h"

#include <stdlib.h>

static CU_pSuite suite;

void unit_register(const char *name, void (*test)(void))
{
    if (!suite && CU_initialize_registry() == CUE_SUCCESS) {
        suite = CU_add_suite("sacache", NULL, NULL);
    }
    if (!suite || !CU_add_test(suite, name, test)) {
        abort();
    }
}

int main(void)
{
    CU_basic_set_mode(CU_BRM_VERBOSE);
    CU_basic_run_tests();
    int passed = CU_get_number_of_asserts() > 0 && CU_get_number_of_failures() == 0;
    CU_cleanup_registry();
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
