/*
 * repeat FUNCTION DISTINCT CALLS
 *
 * Calls a function on DISTINCT arguments in random order, or on ones that never recur if that is 0,
 * and prints the nanoseconds for each call. The first misses are part of the time.
 */
#include "cache/hash.h"

#include <err.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#if __has_include(<gsl/gsl_cdf.h>)
#include <gsl/gsl_cdf.h>
#include <gsl/gsl_sf_bessel.h>
#define WITH_GSL
#endif

/* Each takes a number between 0 and 1. */
#define CASE(name, type, expression)                                                               \
    static void run_##name(const double *arguments, size_t count)                                  \
    {                                                                                              \
        static volatile type sink;                                                                 \
        for (size_t i = 0; i < count; i++) {                                                       \
            double x = arguments[i];                                                               \
            sink = (expression);                                                                   \
        }                                                                                          \
        (void)sink;                                                                                \
    }

CASE(tgamma, double, tgamma(20 * x))
CASE(j0, double, j0(20 * x))
CASE(jn, double, jn(12, 20 * x))
CASE(expl, long double, expl(20 * x))
CASE(powl, long double, powl(20 * x, 1.7L))
CASE(exp, double, exp(20 * x))

#ifdef WITH_GSL
static double bessel_with_error(double x)
{
    gsl_sf_result result;
    gsl_sf_bessel_Jnu_e(2.5, x, &result);
    return result.val;
}

CASE(gsl_cdf_gamma_Pinv, double, gsl_cdf_gamma_Pinv(x, 2.5, 1.5))
CASE(gsl_sf_bessel_Jnu_e, double, bessel_with_error(20 * x))
#endif

static const struct {
    const char *name;
    void (*run)(const double *arguments, size_t count);
} cases[] = {
    {"tgamma", run_tgamma},
    {"j0", run_j0},
    {"jn", run_jn},
    {"expl", run_expl},
    {"powl", run_powl},
    {"exp", run_exp},
#ifdef WITH_GSL
    {"gsl_cdf_gamma_Pinv", run_gsl_cdf_gamma_Pinv},
    {"gsl_sf_bessel_Jnu_e", run_gsl_sf_bessel_Jnu_e},
#endif
};

enum {
    BATCH = 1 << 14
};

static double argument(uint64_t call, uint64_t distinct)
{
    uint64_t which = distinct ? hash_mix(call) % distinct : call;
    return ((double)(hash_mix(which + 1) >> 12) + 0.5) * 0x1p-52;
}

/* Page faults count, and other programs' turns do not. */
static double processor_time(void)
{
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec * 1e9 + (double)now.tv_nsec;
}

static double measure(void (*run)(const double *, size_t), uint64_t distinct, uint64_t calls)
{
    static double arguments[BATCH];
    double took = 0;
    uint64_t made = 0;
    while (made < calls) {
        for (size_t i = 0; i < BATCH; i++) {
            arguments[i] = argument(made++, distinct);
        }
        double began = processor_time();
        run(arguments, BATCH);
        took += processor_time() - began;
    }
    return took / (double)made;
}

int main(int count, char **words)
{
    for (size_t i = 0; count == 4 && i < sizeof cases / sizeof *cases; i++) {
        if (strcmp(words[1], cases[i].name) == 0) {
            printf("%.3f\n", measure(cases[i].run, strtoull(words[2], NULL, 10),
                                     strtoull(words[3], NULL, 10)));
            return EXIT_SUCCESS;
        }
    }
    errx(2, "usage: FUNCTION DISTINCT CALLS");
}
