/* Functions whose pointers are easy to describe wrongly. They count their real calls. */
#ifndef SACACHE_TESTS_FUNCTIONS_POINTERS_H
#define SACACHE_TESTS_FUNCTIONS_POINTERS_H

#include <stddef.h>

struct pair {
    int low;
    double high;
};

struct session;

int roots(int kind, double *first, double *second);
double by_reference(double *x);
void accumulate(int x, long *sum);
void raise_to(int x, int *highest);
void fill_three(int x, double *out);
double sum_of_three(const double *v);
void fill_range(int from, int to, long *out);
double weigh(int n, const double *x, int step, double *y, int y_step);
void label(int x, char *text, size_t size);
int take(int *room, char *to, const char *from);

char *greet(const char *name, struct session *session);
int peek(struct session *session);
struct session *session_open(int id);
struct session *session_try(int id, int *status);
void session_close(struct session *session);
struct session *session_find(int id);
struct pair *last_pair(int x);
const char *skip_spaces(const char *text);

#endif
