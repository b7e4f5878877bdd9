/* Counts how often the 95% confidence interval of a small sample holds the true mean. */
#include <gsl/gsl_cdf.h>
#include <gsl/gsl_rng.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>

enum {
    SAMPLES = 400000
};

static bool covers_the_mean(gsl_rng *chance, int size)
{
    double sum = 0;
    double squares = 0;
    for (int i = 0; i < size; i++) {
        double value = gsl_rng_uniform(chance) - 0.5;
        sum += value;
        squares += value * value;
    }
    double mean = sum / size;
    double variance = (squares - sum * mean) / (size - 1);
    return fabs(mean) <= gsl_cdf_tdist_Pinv(0.975, size - 1) * sqrt(variance / size);
}

int main(void)
{
    gsl_rng *chance = gsl_rng_alloc(gsl_rng_taus2);
    int covered = 0;
    for (int i = 0; i < SAMPLES; i++) {
        covered += covers_the_mean(chance, 4 + (int)gsl_rng_uniform_int(chance, 20));
    }
    printf("%d of %d intervals hold the mean\n", covered, SAMPLES);
    gsl_rng_free(chance);
    return 0;
}
