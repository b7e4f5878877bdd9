#!/bin/bash
# A function of GSL that fills a struct, and one that returns a constant string.
# shellcheck source=tests/functions/common.sh
. "${top_srcdir:?}/tests/functions/common.sh"

need_gsl
compile_scenarios libraries -lgsl -lgslcblas -lm
same_output 'struct gsl_sf_result_struct { double val; double err; };
             typedef struct gsl_sf_result_struct gsl_sf_result;
             int gsl_sf_bessel_Jnu_e(const double nu, const double x, gsl_sf_result * result);
             [[static]] const char * gsl_strerror (const int gsl_errno);' ./libraries gsl
expect_counts gsl_sf_bessel_Jnu_e '.misses == 4 and .hits == 8'
expect_counts gsl_strerror '.misses == 2 and .hits == 10'

# A whole header as the list.
header=$(compile -M -x c - <<<'#include <gsl/gsl_cdf.h>' | grep -o '[^ ]*/gsl_cdf.h')
same_output "@$header" ./libraries gsl
expect_json log.json '.functions | map(select(.found)) | length > 80'
