#!/bin/bash
# shellcheck source=tests/functions/common.sh
. "${top_srcdir:?}/tests/functions/common.sh"
need_gsl
need_perf

run_example perf gsl_cdf_tdist_Pinv
