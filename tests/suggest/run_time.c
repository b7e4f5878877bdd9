/* Linked into a program, it makes that compute for 0.2 s on the fake clock. */
#include "support/fake_clock.h"

__attribute__((constructor)) static void compute(void)
{
    fake_clock_spend(200000000);
}
