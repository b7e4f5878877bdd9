/* Functions to memoize. The library counts their real calls, and prints the count at exit. */
#ifndef SACACHE_TESTS_FUNCTIONS_SUBJECT_H
#define SACACHE_TESTS_FUNCTIONS_SUBJECT_H

#include <setjmp.h>
#include <stddef.h>
#include <stdint.h>

struct padded {
    char tag;
    double weight;
    short count;
};

long narrow(int8_t small, uint16_t middle, int large);
uint64_t bits_of(double value);
size_t measure_text(const char *first, const char *second);
long add_up(const int *values, int count);
void scale(double *to, const double *from, size_t count, double factor);
void multiply_rows(int rows, int columns, const int *matrix, int *products);
void advance(uint64_t *state);
int halve(int value, int *remainder);
void reweigh(const struct padded *from, struct padded *to);
uintptr_t address_of(const void *handle);

char *static_name(int number);
char *thread_name(int number);
char *heap_name(int number);
const char *constant_name(int number);
char *owned_name(int number);

int checked_root(int value);
int clear_errno(int value);
int busy_at_first(int value);
double divide(double top, double bottom);
long double divide_long(long double top, long double bottom);
int round_upward(int value);

uint64_t fibonacci(int n);
uint64_t twice_fibonacci(int n);
long descend(long depth);
int jump_if_odd(int value, jmp_buf *target, const char *ballast);

int ticket(int value);
void ticket_into(int value, int *out);
int ticket_errno(int value);

uint64_t churn(uint64_t seed, int steps);

#endif
