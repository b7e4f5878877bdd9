#!/bin/bash
# shellcheck source=tests/calls/common.sh
. "${top_srcdir:?}/tests/calls/common.sh"
need_gsl
need_perf

run_example perf gsl_cdf_tdist_Pinv
