EXTRA_DIST += examples/perf/intervals.c examples/perf/run.sh
