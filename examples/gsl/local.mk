EXTRA_DIST += examples/compare.sh examples/gsl/claims.c examples/gsl/run.sh
