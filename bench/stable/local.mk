BENCHMARKS += bench/stable/joining.sh bench/stable/slow_storage.sh
EXTRA_DIST += bench/stable/workload.sh
