#!/bin/bash
# run.sh [SACACHE]: memoizes one function of GSL, by its line in <gsl/gsl_cdf.h>.
# shellcheck source=examples/compare.sh
. "$(dirname "$0")/../compare.sh"
need_gsl

compile -o claims "$here/claims.c" -lgsl -lgslcblas -lm
compare 'double gsl_cdf_gamma_Pinv (const double P, const double a, const double b);' ./claims
