/*
 * Scenarios that would show a stale or a missing byte, each long enough to outlast the first hits.
 */
#include "functions/pointers.h"
#include "functions/scenario.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

#define OFTEN for (int round = 0; round < 120; round++)

SCENARIO(unwritten)
{
    OFTEN
    {
        double first = 10 + round % 4;
        double second = round < 60 ? 20 : 21;
        printf("%d ", roots(round % 3, &first, &second));
        printf("%g %g\n", first, second);
    }
}

/* The first call finds its own result in place, so cannot tell that it wrote it. */
SCENARIO(written_by_chance)
{
    OFTEN
    {
        double first = 2 + round;
        double second = -2 - round;
        roots(2, &first, &second);
        printf("%g %g\n", first, second);
    }
}

SCENARIO(read_only)
{
    static const double constants[] = {1, 2, 3};
    OFTEN
    {
        printf("%g\n", by_reference((double *)&constants[round % 3]));
    }
}

SCENARIO(read_and_written)
{
    OFTEN
    {
        long sum = round < 60 ? 0 : round % 3;
        int highest = round < 60 ? 0 : round % 2 * 9;
        accumulate(5, &sum);
        raise_to(5, &highest);
        printf("%ld %d\n", sum, highest);
    }
}

SCENARIO(past_output)
{
    OFTEN
    {
        double out[3] = {0};
        fill_three(1 + round % 2, out);
        printf("%g %g %g\n", out[0], out[1], out[2]);
    }
}

SCENARIO(past_input)
{
    OFTEN
    {
        printf("%g\n", sum_of_three((double[]){1, round < 60 ? 2 : round, 3}));
    }
}

SCENARIO(sizes)
{
    OFTEN
    {
        long range[5] = {round, round, round, round, round};
        double x[] = {1, round, 2, round, 3 + round % 2};
        double y[7] = {-1, round, round, -1, round, round, -1};
        fill_range(3, 5 + round % 2, range);
        printf("%ld %ld %ld %ld ", range[0], range[2], range[3], range[4]);
        printf("%g ", weigh(3, x, 2, y, 3));
        printf("%g %g %g %g ", y[0], y[1], y[3], y[6]);
        printf("%g ", weigh(3, x + 4, -2, y, 1));
        int room = 2 + round % 2 * 6;
        char to[9] = "........";
        printf("%d ", take(&room, to, "abcd"));
        printf("%d %s\n", room, to);
    }
}

SCENARIO(string_output)
{
    OFTEN
    {
        char text[16];
        memset(text, 'A' + round % 26, sizeof text);
        text[1] = '\0';
        label(round % 3 - 1, text, sizeof text);
        printf("%s %c\n", text, text[15]);
    }
}

static char *end_of_memory(const char *bytes, size_t size)
{
    size_t page = (size_t)getpagesize();
    char *pages = mmap(NULL, 2 * page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    mprotect(pages + page, page, PROT_NONE);
    return memcpy(pages + page - size, bytes, size);
}

SCENARIO(page_end)
{
    const char *unended = end_of_memory("abcd", 4);
    const char *ended = end_of_memory("ab", 3);
    double *last = (double *)end_of_memory("12345678", sizeof(double));
    OFTEN
    {
        char to[100];
        printf("%zu %zu ", strnlen(unended, 3 + (size_t)round % 2), strnlen(ended, 100));
        printf("%d ", take(&(int){4}, to, unended));
        printf("%d ", take(&(int){100}, to, ended));
        printf("%d\n", roots(1, last, NULL));
    }
}

SCENARIO(into)
{
    OFTEN
    {
        char *text = strdup(round % 2 ? "1.5kg" : "  25 m");
        char *end = "unset";
        printf("%g ", strtod(text, &end));
        printf("%s %td %g ", end, end - text, strtod(text, NULL));
        printf("%td %d ", strchr(text, '5') - text, strchr(text, 'z') == NULL);
        printf("%td %d\n", skip_spaces(text) - text, skip_spaces("") == NULL);
    }
}

SCENARIO(work_area)
{
    struct session *sessions[] = {session_open(0), session_open(1)};
    OFTEN
    {
        puts(greet(round / 20 % 2 ? "ann" : "bob", sessions[round % 2]));
    }
}

SCENARIO(static_struct)
{
    OFTEN
    {
        time_t moment = 1700000000 + round % 7;
        const struct pair *pair = last_pair(round / 20 % 3);
        const struct tm *parts = localtime(&moment);
        printf("%d %g %d %s\n", pair->low, pair->high, parts->tm_sec, parts->tm_zone);
    }
}

SCENARIO(destroyed)
{
    OFTEN
    {
        struct session *session = session_open(7);
        printf("%d\n", peek(session));
        session_close(session);
    }
}

SCENARIO(destroyed_with_status)
{
    OFTEN
    {
        int status = -1;
        struct session *session = session_try(7, &status);
        printf("%d %d\n", peek(session), status);
        session_close(session);
    }
}

SCENARIO(changed_by_caller)
{
    double cells[3] = {1, 2, 3};
    OFTEN
    {
        cells[0] = round < 60 ? 1 : round;
        printf("%g\n", sum_of_three(cells));
    }
}

/* A handle need not be an address at all. */
SCENARIO(token)
{
    OFTEN
    {
        printf("%d\n", roots(0, (double *)(size_t)(8 + round % 2 * 8192), NULL));
    }
}

SCENARIO(kept)
{
    OFTEN
    {
        printf("%d\n", peek(session_find(round % 2)));
    }
}

SCENARIO(transform)
{
    OFTEN
    {
        printf("%zu\n", strxfrm(NULL, round < 60 ? "ab" : "abcdefgh", 0));
    }
}

SCENARIO(impure)
{
    OFTEN
    {
        printf("%ld\n", random());
    }
}

SCENARIO(many_hits)
{
    double sum = 0;
    for (int i = 0; i < 200000; i++) {
        sum += by_reference(&(double){1});
    }
    printf("%g\n", sum);
}

static void *write_neighbour(void *cell)
{
    for (int i = 0; i < 20000; i++) {
        *(double *)cell = 0;
        roots(1 + i % 5, cell, &(double){0});
    }
    return NULL;
}

SCENARIO(neighbours)
{
    double cells[2];
    pthread_t thread;
    pthread_create(&thread, NULL, write_neighbour, &cells[1]);
    write_neighbour(&cells[0]);
    pthread_join(thread, NULL);
    printf("%g %g\n", cells[0], cells[1]);
}
