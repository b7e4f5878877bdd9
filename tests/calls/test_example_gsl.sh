#!/bin/bash
# shellcheck source=tests/calls/common.sh
. "${top_srcdir:?}/tests/calls/common.sh"
need_gsl

run_example gsl gsl_cdf_gamma_Pinv
