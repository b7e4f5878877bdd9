/* The library that subject.h declares. */
#include "functions/subject.h"

#include "support/fake_clock.h"

#include <errno.h>
#include <fenv.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static _Atomic long real_calls;

#define COUNTED(result) (real_calls++, (result))

__attribute__((destructor)) static void report(void)
{
    fprintf(stderr, "real calls: %ld\n", (long)real_calls);
}

/* Through a pointer that the linker fills, so that the compiler cannot undo the recursion. */
#define EXPORTED(function) (*(__typeof__(&(function)) volatile[]){function})

long narrow(int8_t small, uint16_t middle, int large)
{
    return COUNTED(small * 1000003L + middle * 101L + large);
}

uint64_t bits_of(double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return COUNTED(bits);
}

size_t measure_text(const char *first, const char *second)
{
    return COUNTED((first ? strlen(first) : 99) * 100 + (second ? strlen(second) : 99));
}

long add_up(const int *values, int count)
{
    long sum = 0;
    for (int i = 0; i < count; i++) {
        sum += values[i];
    }
    return COUNTED(sum);
}

void scale(double *to, const double *from, size_t count, double factor)
{
    for (size_t i = COUNTED(0); i < count; i++) {
        to[i] = from[count - 1 - i] * factor;
    }
}

void multiply_rows(int rows, int columns, const int *matrix, int *products)
{
    for (int row = COUNTED(0); row < rows; row++) {
        products[row] = 1;
        for (int column = 0; column < columns; column++) {
            products[row] *= *matrix++;
        }
    }
}

void advance(uint64_t *state)
{
    *state = COUNTED(*state * 5 % 7);
}

int halve(int value, int *remainder)
{
    if (remainder) {
        *remainder = value % 2;
    }
    return COUNTED(value / 2);
}

void reweigh(const struct padded *from, struct padded *to)
{
    to->tag = COUNTED(from->tag);
    to->weight = from->weight * from->count;
    to->count = 1;
}

uintptr_t address_of(const void *handle)
{
    return COUNTED((uintptr_t)handle);
}

enum {
    NAME_SIZE = 32
};

static char *write_name(char *name, int number)
{
    snprintf(name, NAME_SIZE, "name %d", number);
    return COUNTED(name);
}

char *static_name(int number)
{
    static char name[NAME_SIZE];
    return write_name(name, number);
}

char *thread_name(int number)
{
    static _Thread_local char name[NAME_SIZE];
    return write_name(name, number);
}

char *heap_name(int number)
{
    static char *name;
    free(name);
    name = malloc(NAME_SIZE);
    return write_name(name, number);
}

const char *constant_name(int number)
{
    return COUNTED(number < 0 ? NULL : number % 2 ? "odd" : "even");
}

char *owned_name(int number)
{
    return number < 0 ? COUNTED(NULL) : write_name(malloc(NAME_SIZE), number);
}

int checked_root(int value)
{
    int root = 0;
    while ((root + 1) * (root + 1) <= value) {
        root++;
    }
    if (value < 0) {
        errno = EDOM;
    }
    return COUNTED(root);
}

int clear_errno(int value)
{
    errno = 0;
    return COUNTED(value);
}

int busy_at_first(int value)
{
    if (real_calls++ < 3) {
        errno = EAGAIN;
        return -1;
    }
    return value;
}

double divide(double top, double bottom)
{
    return COUNTED(top / bottom);
}

long double divide_long(long double top, long double bottom)
{
    return COUNTED(top / bottom);
}

int round_upward(int value)
{
    return COUNTED(fesetround(FE_UPWARD) + value);
}

uint64_t fibonacci(int n)
{
    return COUNTED(n < 2 ? (uint64_t)n : EXPORTED(fibonacci)(n - 1) + EXPORTED(fibonacci)(n - 2));
}

uint64_t twice_fibonacci(int n)
{
    return COUNTED(2 * EXPORTED(fibonacci)(n));
}

long descend(long depth)
{
    return depth ? EXPORTED(descend)(depth - 1) + 1 : 0;
}

int jump_if_odd(int value, jmp_buf *target, const char *ballast)
{
    if (COUNTED(value % 2)) {
        longjmp(*target, value);
    }
    return value + (int)strlen(ballast);
}

int ticket(int value)
{
    return value + (int)real_calls++;
}

void ticket_into(int value, int *out)
{
    *out = value + (int)real_calls++;
}

int ticket_errno(int value)
{
    errno = real_calls++ ? ERANGE : EDOM;
    return value;
}

uint64_t churn(uint64_t seed, int steps)
{
    for (int i = 0; i < steps; i++) {
        seed = (seed ^ seed >> 29) * UINT64_C(0x9e3779b97f4a7c15) + 1;
    }
    fake_clock_spend(steps);
    return COUNTED(seed);
}
