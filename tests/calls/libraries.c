/* Scenarios with real libraries. */
#include "calls/scenario.h"

#include <stdio.h>

#if __has_include(<crypt.h>)
#include <crypt.h>

SCENARIO(crypt)
{
    THRICE
    {
        const char *first = crypt("one", "$6$salt$");
        puts(first);
        puts(crypt("two", "$6$salt$"));
        puts(first);
        puts(crypt("one", "$unknown$"));
    }
}
#endif

#if __has_include(<gsl/gsl_sf.h>)
#include <gsl/gsl_errno.h>
#include <gsl/gsl_sf.h>

SCENARIO(gsl)
{
    gsl_set_error_handler_off();
    THRICE
    {
        for (int x = -1; x < 3; x++) {
            gsl_sf_result result = {round, round};
            int status = gsl_sf_bessel_Jnu_e(2.5, x, &result);
            printf("%s %a %a\n", gsl_strerror(status), result.val, result.err);
        }
    }
}
#endif
