/* Scenarios with GSL. */
#include "functions/scenario.h"

#include <stdio.h>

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
