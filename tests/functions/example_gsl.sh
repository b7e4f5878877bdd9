#!/bin/bash
# shellcheck source=tests/functions/common.sh
. "${top_srcdir:?}/tests/functions/common.sh"
need_gsl

run_example gsl gsl_cdf_gamma_Pinv
