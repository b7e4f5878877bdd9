/* Simulates an insurer's years. Each claim's size is one of 1,000 quantiles of a gamma
 * distribution. */
#include <gsl/gsl_cdf.h>
#include <gsl/gsl_rng.h>
#include <stdio.h>

enum {
    YEARS = 2000,
    CLAIMS = 500,
    QUANTILES = 1000,
};

int main(void)
{
    gsl_rng *chance = gsl_rng_alloc(gsl_rng_taus2);
    double total = 0;
    double worst = 0;
    for (int year = 0; year < YEARS; year++) {
        double paid = 0;
        for (int claim = 0; claim < CLAIMS; claim++) {
            double p = ((double)gsl_rng_uniform_int(chance, QUANTILES) + 0.5) / QUANTILES;
            paid += gsl_cdf_gamma_Pinv(p, 2.5, 400);
        }
        total += paid;
        worst = paid > worst ? paid : worst;
    }
    printf("mean year %.17g, worst year %.17g\n", total / YEARS, worst);
    gsl_rng_free(chance);
    return 0;
}
