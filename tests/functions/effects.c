/* Scenarios for what a call does beside returning, and for the ways in which it may not return. */
#include "functions/scenario.h"
#include "functions/subject.h"

#include <errno.h>
#include <fenv.h>
#include <inttypes.h>
#include <math.h>
#include <pthread.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>

static void print_errno(int (*function)(int), int value, int before)
{
    errno = before;
    int result = function(value);
    printf("%d:%d ", result, errno);
}

/* Each order of these teaches the cache something else first. */
SCENARIO(errors)
{
    static const int befores[] = {0, EDOM, 12345, EAGAIN};
    for (int first = 0; first < 4; first++) {
        for (int i = 0; i < 12; i++) {
            int before = befores[(first + i) % 4];
            print_errno(checked_root, -1 - first, before);
            print_errno(checked_root, 16 + first, before);
            print_errno(clear_errno, first, before == EAGAIN ? ENOENT : before);
        }
    }
}

SCENARIO(retries)
{
    errno = EAGAIN;
    for (int i = 0; i < 6; i++) {
        int result = busy_at_first(5);
        printf("%d:%d\n", result, errno);
    }
}

SCENARIO(rounding)
{
    static const int modes[] = {FE_TONEAREST, FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO};
    THRICE
    {
        for (int i = 0; i < 4; i++) {
            fesetround(modes[i]);
            printf("%a %a ", divide(1, 3), divide(-1, 10));
            printf("%La\n", divide_long(1, 3));
        }
    }
    THRICE
    {
        fesetround(FE_TONEAREST);
        round_upward(0);
        printf("%d\n", fegetround());
    }
}

static void flush_to_zero(bool on)
{
#ifdef __x86_64__
    __builtin_ia32_ldmxcsr((__builtin_ia32_stmxcsr() & ~0x8000U) | (on ? 0x8000 : 0));
#else
    __asm__ volatile("msr fpcr, %0" : : "r"(on ? 1UL << 24 : 0));
#endif
}

SCENARIO(flushing)
{
    THRICE
    {
        flush_to_zero(false);
        printf("%a ", divide(0x1p-1000, 0x1p50));
        flush_to_zero(true);
        printf("%a\n", divide(0x1p-1000, 0x1p50));
    }
}

static void print_flags(double top, double bottom, int before)
{
    feclearexcept(FE_ALL_EXCEPT);
    feraiseexcept(before);
    divide(top, bottom);
    printf("%x ", fetestexcept(FE_ALL_EXCEPT));
    feclearexcept(FE_ALL_EXCEPT);
    feraiseexcept(before);
    divide_long(top, bottom);
    printf("%x ", fetestexcept(FE_ALL_EXCEPT));
}

SCENARIO(flags)
{
    static const int befores[] = {0, FE_INEXACT, FE_DIVBYZERO | FE_OVERFLOW, FE_ALL_EXCEPT};
    for (int first = 0; first < 4; first++) {
        for (int i = 0; i < 12; i++) {
            int before = befores[(first + i) % 4];
            print_flags(1 + first, 0, before);
            print_flags(1 + first, 7, before);
            print_flags(1 + first, 2, before);
            print_flags(INFINITY, first ? (double)first : INFINITY, before);
        }
    }
}

static sigjmp_buf after_trap;

static void leave_trap(int signal)
{
    siglongjmp(after_trap, signal);
}

SCENARIO(traps)
{
    THRICE
    {
        printf("%g\n", divide(1, 0));
    }
    signal(SIGFPE, leave_trap);
    if (sigsetjmp(after_trap, 1)) {
        printf("trapped\n");
        return;
    }
    feclearexcept(FE_ALL_EXCEPT);
    if (feenableexcept(FE_DIVBYZERO) < 0) {
        printf("most Arm processors cannot be trapped\n");
        return;
    }
    printf("%g\n", divide(1, 0));
}

static void *print_signs(void *unused)
{
    static const double arguments[] = {2.5, -0.5, -1.5, -0.0};
    THRICE
    {
        for (int i = 0; i < 4; i++) {
            signgam = 7;
            double plain = lgamma(arguments[i]);
            printf("%a %d ", plain, signgam);
            signgam = 7;
            long double extended = lgammal(arguments[i]);
            printf("%La %d\n", extended, signgam);
        }
    }
    return unused;
}

SCENARIO(signs)
{
    print_signs(NULL);
}

SCENARIO(signs_in_a_thread)
{
    pthread_t thread;
    pthread_create(&thread, NULL, print_signs, NULL);
    pthread_join(thread, NULL);
}

SCENARIO(recursion)
{
    printf("%" PRIu64 "\n", twice_fibonacci(24));
    printf("%" PRIu64 "\n", twice_fibonacci(24));
}

static void *print_depth(void *depth)
{
    printf("%ld\n", descend((long)depth));
    return NULL;
}

/* These fit their stacks, but would not with a frame of ours at each level. */
SCENARIO(depth)
{
    print_depth((void *)100000);
}

SCENARIO(depth_in_a_thread)
{
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, 256 << 10);
    pthread_t thread;
    pthread_create(&thread, &attributes, print_depth, (void *)4000);
    pthread_join(thread, NULL);
}

SCENARIO(jumps)
{
    static jmp_buf target;
    static char ballast[6000];
    static int value;
    memset(ballast, 'x', sizeof ballast - 1);
    for (value = 0; value < 400; value++) {
        errno = ENOENT;
        if (setjmp(target) == 0) {
            printf("%d ", jump_if_odd(value % 4, &target, ballast));
        } else {
            printf("jumped:%d ", errno);
        }
    }
}

static _Atomic long wrong;

static void check_some(uint64_t first, int count)
{
    for (uint64_t i = first; i < first + (uint64_t)count; i++) {
        int values[] = {(int)(i * i % 300), 1};
        /* NOLINTNEXTLINE(bugprone-signal-handler): both only compute */
        wrong += narrow(0, 0, values[0]) != values[0] || add_up(values, 2) != values[0] + 1;
    }
}

static void check_in_handler(int signal)
{
    check_some((uint64_t)signal, 5);
}

static void *check_many(void *first)
{
    check_some((uintptr_t)first, 50000);
    return NULL;
}

SCENARIO(crowd)
{
    pthread_t threads[4];
    signal(SIGALRM, check_in_handler);
    setitimer(ITIMER_REAL, &(struct itimerval){{0, 300}, {0, 300}}, NULL);
    for (uintptr_t i = 0; i < 4; i++) {
        pthread_create(&threads[i], NULL, check_many, (void *)(i * 7));
    }
    for (int i = 0; i < 4; i++) {
        pthread_join(threads[i], NULL);
    }
    setitimer(ITIMER_REAL, &(struct itimerval){0}, NULL);
    printf("%ld wrong\n", (long)wrong);
}

SCENARIO(impure_result)
{
    THRICE
    {
        printf("%d\n", ticket(1));
    }
}

SCENARIO(impure_output)
{
    THRICE
    {
        int out = 0;
        ticket_into(1, &out);
        printf("%d\n", out);
    }
}

SCENARIO(impure_errno)
{
    THRICE
    {
        print_errno(ticket_errno, 1, 0);
    }
}
