/* A library that defines `answer`, in the way that its macros choose, and calls it. */
#include <dlfcn.h>
#include <stddef.h>
#include <stdlib.h>

#ifndef FACTOR
#define FACTOR 2
#endif

int answer(int value);
int ask(int value);
void *open_neighbour(const char *name);
void *next_answer(void);
extern int asked_at_load;

#if defined(INDIRECT)
static int chosen(int value)
{
    return value * FACTOR;
}

#ifdef VARIANTS
static int other(int value)
{
    return -value;
}
#endif

static void *choose(void)
{
#ifdef VARIANTS
    if (getenv("OTHER_VARIANT")) {
        return (void *)other;
    }
#endif
    return (void *)chosen;
}

int answer(int value) __attribute__((ifunc("choose")));
#elif defined(VERSIONED)
__asm__(".symver old_answer, answer@OLD; .symver new_answer, answer@@NEW");

int old_answer(int value)
{
    return -value;
}

int new_answer(int value)
{
    return value * FACTOR;
}
#elif !defined(CALLER_ONLY)
int answer(int value)
{
    return value * FACTOR;
}
#endif

#ifdef WANTS_OLD
__asm__(".symver answer, answer@OLD");
#endif

#ifndef VERSIONED
int ask(int value)
{
    return answer(value) + 1;
}

int asked_at_load;

__attribute__((constructor)) static void load(void)
{
#ifdef ASKS_AT_LOAD
    asked_at_load = answer(9) + answer(9);
#endif
}

/* Both go by who calls them, so neither may be a tail call. */
void *open_neighbour(const char *name)
{
    void *volatile handle = dlopen(name, RTLD_LAZY);
    return handle;
}

void *next_answer(void)
{
    void *volatile next = dlsym(RTLD_NEXT, "answer");
    return next;
}
#endif
