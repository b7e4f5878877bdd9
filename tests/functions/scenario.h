/* The scenarios of this folder print all that they see, and their scripts judge it. */
#ifndef SACACHE_TESTS_FUNCTIONS_SCENARIO_H
#define SACACHE_TESTS_FUNCTIONS_SCENARIO_H

#include "support/unit.h"

/* Once to miss, and twice to hit. */
#define THRICE for (int round = 0; round < 3; round++)

#endif
