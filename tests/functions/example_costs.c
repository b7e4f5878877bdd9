/* GSL's inverse distributions cannot say what they cost on the fake clock, but they call this. */
#include "support/fake_clock.h"

#include <dlfcn.h>
#include <math.h>

double exp(double x)
{
    static double (*next)(double);
    next = next ? next : (double (*)(double))dlsym(RTLD_NEXT, "exp");
    fake_clock_spend(2000);
    return next(x);
}
