/* The library that pointers.h declares. */
#include "functions/pointers.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Large enough that free leaves its first bytes alone. */
struct session {
    char text[4000];
    int id;
};

static _Thread_local long real_calls;

__attribute__((destructor)) static void report(void)
{
    fprintf(stderr, "real calls: %ld\n", real_calls);
}

int roots(int kind, double *first, double *second)
{
    real_calls++;
    if (kind > 0) {
        *first = kind;
    }
    if (kind > 1) {
        *second = -kind;
    }
    return kind;
}

double by_reference(double *x)
{
    real_calls++;
    return *x * 3;
}

void accumulate(int x, long *sum)
{
    real_calls++;
    *sum += x;
}

void raise_to(int x, int *highest)
{
    real_calls++;
    *highest = x > *highest ? x : *highest;
}

void fill_three(int x, double *out)
{
    real_calls++;
    out[0] = out[1] = out[2] = x;
}

double sum_of_three(const double *v)
{
    real_calls++;
    return v[0] + v[1] + v[2];
}

void fill_range(int from, int to, long *out)
{
    real_calls++;
    for (int i = from; i <= to; i++) {
        *out++ = 100L * i;
    }
}

double weigh(int n, const double *x, int step, double *y, int y_step)
{
    double sum = 0;
    real_calls++;
    for (long i = 0; i < n; i++) {
        sum += y[i * y_step] = 2 * x[i * step];
    }
    return sum;
}

void label(int x, char *text, size_t size)
{
    real_calls++;
    if (x >= 0) {
        snprintf(text, size, "label %d", x);
    }
}

int take(int *room, char *to, const char *from)
{
    real_calls++;
    *room = (int)strnlen(from, (size_t)*room);
    memcpy(to, from, (size_t)*room);
    return *room;
}

char *greet(const char *name, struct session *session)
{
    real_calls++;
    snprintf(session->text, sizeof session->text, "hello %s", name);
    return session->text;
}

int peek(struct session *session)
{
    real_calls++;
    return session->id;
}

struct session *session_open(int id)
{
    struct session *session = calloc(1, sizeof *session);
    real_calls++;
    session->id = id;
    return session;
}

struct session *session_try(int id, int *status)
{
    *status = 0;
    return session_open(id);
}

void session_close(struct session *session)
{
    *(volatile int *)&session->id = -1;
    free(session);
}

struct session *session_find(int id)
{
    static struct session *sessions[2];
    real_calls++;
    if (!sessions[id]) {
        sessions[id] = calloc(1, sizeof **sessions);
        sessions[id]->id = id;
    }
    return sessions[id];
}

struct pair *last_pair(int x)
{
    static struct pair pair;
    real_calls++;
    pair = (struct pair){x, x / 4.0};
    return &pair;
}

const char *skip_spaces(const char *text)
{
    real_calls++;
    return *text ? text + strspn(text, " ") : NULL;
}
