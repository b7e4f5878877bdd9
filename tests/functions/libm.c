/* Calls every function of `math` through its real prototype, and prints all that it does. */
#include "record/catalog_math.h"

#include <complex.h>
#include <dlfcn.h>
#include <errno.h>
#include <fenv.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#ifdef __clang__
#define _Float128 __float128
#endif

static const double arguments[] = {0.75, 2.5, -1.5, 0, -0.0, 1e4, 1e-310, INFINITY, NAN};
static const int modes[] = {FE_TONEAREST, FE_UPWARD};

static void print_bytes(const void *value, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        printf("%02x", ((const unsigned char *)value)[i]);
    }
}

/* The compiler knows nothing of a shape, so each is spelt out here a second time. */
#define SHAPE(letters, type, parameters, ...)                                                      \
    if (strcmp(shape, letters) == 0) {                                                             \
        static type result;                                                                        \
        result = ((type(*) parameters)function)(__VA_ARGS__);                                      \
        *size = sizeof result;                                                                     \
        return &result;                                                                            \
    }

static const void *call(void *function, const char *shape, double x, size_t *size)
{
    static struct {
        long double first, second;
        int sign;
    } outputs;
    memset(&outputs, 0, sizeof outputs);
    SHAPE("ff", float, (float), (float)x)
    SHAPE("fif", float, (int, float), 3, (float)x)
    SHAPE("dd", double, (double), x)
    SHAPE("did", double, (int, double), 3, x)
    SHAPE("ll", long double, (long double), x)
    SHAPE("lll", long double, (long double, long double), 1.5, x)
    SHAPE("lil", long double, (int, long double), 3, x)
    SHAPE("qq", _Float128, (_Float128), x)
    SHAPE("qqq", _Float128, (_Float128, _Float128), 1.5, x)
    SHAPE("qiq", _Float128, (int, _Float128), 3, x)
    SHAPE("zz", double complex, (double complex), __builtin_complex(0.5, x))
    SHAPE("zzz", double complex, (double complex, double complex), 2, __builtin_complex(0.5, x))
    SHAPE("xx", long double complex, (long double complex), __builtin_complex(0.5, x))
    SHAPE("xxx", long double complex, (long double complex, long double complex), 2,
          __builtin_complex(0.5, x))
    if (strcmp(shape, "llI") == 0) {
        outputs.first = ((long double (*)(long double, int *))function)(x, &outputs.sign);
    } else {
        ((void (*)(long double, long double *, long double *))function)(x, &outputs.first,
                                                                        &outputs.second);
    }
    *size = sizeof outputs;
    return &outputs;
}

static void print_call(void *function, const char *shape, double x)
{
    size_t size = 0;
    feclearexcept(FE_ALL_EXCEPT);
    errno = signgam = 0;
    const void *result = call(function, shape, x, &size);
    printf(" %d %x %d ", errno, fetestexcept(FE_ALL_EXCEPT), signgam);
    print_bytes(result, size);
}

static void print_function(const char *name, const char *shape)
{
    void *function = dlsym(RTLD_DEFAULT, name);
    for (size_t i = 0; i < 2 * sizeof modes / sizeof *modes; i++) {
        fesetround(modes[i % 2]);
        for (size_t j = 0; j < sizeof arguments / sizeof *arguments; j++) {
            printf("%s", name);
            print_call(function, shape, arguments[j]);
            printf("\n");
        }
    }
}

int main(void)
{
#define PRINT(unused, name, shape) print_function(#name, shape);
    MATH_FUNCTIONS(PRINT, )
    return 0;
}
