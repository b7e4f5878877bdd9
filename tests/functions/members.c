/* Scenarios for results that are shared between processes. */
#include "functions/scenario.h"
#include "functions/subject.h"

#include <errno.h>
#include <inttypes.h>
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>

SCENARIO(scalars)
{
    for (int i = 0; i < 1000; i++) {
        printf("%" PRIu64 " %ld %Lg\n", churn((uint64_t)i % 10, 1000), narrow(-1, 2, -i % 10),
               divide_long(i % 10, 4));
    }
}

/* With errno as `scalars` had it, or that alone would make the call a real one. */
static void churn_in(const char *locale)
{
    if (!setlocale(LC_CTYPE, locale)) {
        skip("no such locale");
    }
    errno = 0;
    printf("%" PRIu64 "\n", churn(1, 1000));
}

SCENARIO(scalars_in_the_same_locale)
{
    churn_in("C");
}

SCENARIO(scalars_in_locale)
{
    churn_in("C.UTF-8");
}

SCENARIO(contents)
{
    for (int i = 0; i < 20; i++) {
        double scaled[2] = {-1, -1};
        scale(scaled, (double[]){i, 2}, 2, 1.5);
        char *name = owned_name(i);
        printf("%g %g %s\n", scaled[0], scaled[1], name);
        free(name);
    }
}

SCENARIO(addresses)
{
    printf("%s %" PRIuPTR "\n", static_name(1), address_of(NULL));
}

SCENARIO(secret)
{
    printf("%zu\n", measure_text("correct horse battery staple", NULL));
}

/* The output seems unwritten, so what it held is part of the value. */
SCENARIO(unwritten)
{
    int remainder = 1;
    printf("%d\n", halve(3, &remainder));
}

static void draw_tickets(int first, int count)
{
    for (int i = first; i < first + count; i++) {
        int out = -1;
        ticket_into(100 * i, &out);
        printf("%d\n", out);
    }
}

/* No call repeats, so nothing shows here that the function is not pure. */
SCENARIO(tickets)
{
    draw_tickets(0, 40);
}

SCENARIO(later_tickets)
{
    draw_tickets(20, 20);
}

/* Its first hits would pass, and the rest be wrong. */
SCENARIO(tickets_out_of_step)
{
    draw_tickets(0, 10);
    draw_tickets(20, 20);
}
