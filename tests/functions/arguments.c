/* Scenarios for each way of passing an argument or a result. */
#include "functions/scenario.h"
#include "functions/subject.h"

#include <inttypes.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

SCENARIO(junk)
{
    long (*volatile widely)(uint64_t, uint64_t, uint64_t) = (void *)narrow;
    for (uint64_t junk = 0; junk < 5; junk++) {
        printf("%ld\n", widely(junk << 32 | 1, junk << 40 | 2, junk << 48 | 3));
        printf("%ld\n", widely(junk << 32 | 1, junk << 40 | 0x102, junk << 48 | 3));
    }
}

SCENARIO(bits)
{
    static const uint64_t patterns[] = {0, UINT64_C(1) << 63, UINT64_C(0x7ff8000000000001),
                                        UINT64_C(0x7ff8000000000002), UINT64_C(0x7ff0000000000001)};
    THRICE
    {
        for (size_t i = 0; i < sizeof patterns / sizeof *patterns; i++) {
            double value;
            memcpy(&value, &patterns[i], sizeof value);
            printf("%" PRIx64 "\n", bits_of(value));
        }
    }
}

SCENARIO(strings)
{
    THRICE
    {
        char text[8] = "ab";
        text[5] = (char)round;
        printf("%zu ", measure_text(text, "c"));
        text[1] = '\0';
        printf("%zu ", measure_text(text, "bc"));
        printf("%zu ", measure_text("", NULL));
        printf("%zu ", measure_text(NULL, ""));
        printf("%zu\n", measure_text("", ""));
    }
}

SCENARIO(buffers)
{
    THRICE
    {
        int values[] = {1, 2, 3, 4, 5, 6, round};
        int products[4] = {round, round, round, round};
        double to[4] = {round, round, round, round};
        printf("%ld ", add_up(values, 3));
        printf("%ld ", add_up(values + 1, 3));
        printf("%ld ", add_up(NULL, 0));
        scale(to, (double[]){1, 2, 3}, 3, 2);
        printf("%g %g %g %g ", to[0], to[1], to[2], to[3]);
        multiply_rows(2, 3, values, products);
        printf("%d %d %d ", products[0], products[1], products[2]);
        multiply_rows(3, 2, values, products);
        printf("%d %d %d %d\n", products[0], products[1], products[2], products[3]);
    }
}

SCENARIO(odd_buffers)
{
    static int many[100000];
    many[99999] = 7;
    THRICE
    {
        double values[] = {1, 2, 3};
        double apart[3];
        scale(apart, values, 3, 2);
        scale(values, values, 3, 2);
        printf("%g %g ", apart[2], values[2]);
        printf("%ld ", add_up(many, -1));
        printf("%ld\n", add_up(many, 100000));
    }
}

SCENARIO(pointers)
{
    uint64_t state = 1;
    for (int i = 0; i < 18; i++) {
        advance(&state);
        printf("%" PRIu64 " ", state);
    }
    THRICE
    {
        int remainder = -1;
        char handles[2] = {(char)round};
        printf("%d ", halve(7, NULL));
        printf("%d ", halve(7, &remainder));
        printf("%d ", remainder);
        printf("%d ", address_of(&handles[0]) == (uintptr_t)&handles[0]);
        printf("%d\n", address_of(&handles[1]) == (uintptr_t)&handles[1]);
    }
}

SCENARIO(padding)
{
    THRICE
    {
        struct padded from;
        struct padded to;
        memset(&from, round, sizeof from);
        memset(&to, round, sizeof to);
        from.tag = 'a';
        from.weight = 1.5;
        from.count = 4;
        reweigh(&from, &to);
        for (size_t i = 0; i < sizeof to; i++) {
            printf("%02x", ((unsigned char *)&to)[i]);
        }
        printf("\n");
    }
}

static void print_names(char *(*name)(int))
{
    THRICE
    {
        const char *first = name(1000);
        printf("%s, ", first);
        const char *second = name(2);
        printf("%s, %s, %d\n", first, second, first == second);
    }
}

static void *print_thread_names(void *unused)
{
    print_names(thread_name);
    return unused;
}

SCENARIO(static_strings)
{
    print_names(static_name);
    const char *own = thread_name(3);
    pthread_t thread;
    print_names(thread_name);
    thread_name(3);
    pthread_create(&thread, NULL, print_thread_names, NULL);
    pthread_join(thread, NULL);
    THRICE
    {
        printf("%s %s %s %d ", own, constant_name(1), constant_name(2), constant_name(-1) == NULL);
        printf("%s\n", heap_name(5));
    }
}

SCENARIO(owned_strings)
{
    THRICE
    {
        char *first = owned_name(1);
        char *second = owned_name(1);
        first[0] = 'N';
        printf("%s %s %d\n", first, second, owned_name(-1) == NULL);
        free(first);
        free(realloc(second, 1000));
    }
}
