/* Scenarios for SACACHE_ADAPT. On the fake clock, a step of `churn` takes a nanosecond. */
#include "functions/scenario.h"
#include "functions/subject.h"

#include <inttypes.h>
#include <stdio.h>

enum {
    MIDDLING = 150, /* steps: several hits' worth, but little beside a miss */
    COSTLY = 20000,
};

static void sweep(uint64_t first, uint64_t distinct, uint64_t calls, int steps)
{
    uint64_t sum = 0;
    for (uint64_t i = 0; i < calls; i++) {
        sum += churn(first + i % distinct, steps);
    }
    printf("%" PRIu64 "\n", sum);
}

SCENARIO(never_recurs)
{
    sweep(0, 300000, 300000, MIDDLING);
}

SCENARIO(comes_back)
{
    sweep(0, 200000, 200000, MIDDLING);
    sweep(1000000, 1000, 800000, MIDDLING);
}

SCENARIO(cheap)
{
    for (int i = 0; i < 3000000; i++) {
        narrow(0, 0, 0);
    }
    printf("%ld\n", narrow(0, 0, 0));
}

SCENARIO(scan)
{
    sweep(0, 50, 500, COSTLY);
    sweep(1000000, 2000, 2000, COSTLY);
    sweep(0, 50, 50, COSTLY);
}

SCENARIO(profiled)
{
    sweep(0, 3000, 3000, COSTLY);
    sweep(0, 3000, 5000000, COSTLY);
}

SCENARIO(probed)
{
    sweep(0, 4, 12, 1);
    sweep(100, 10, 10, 1);
}
