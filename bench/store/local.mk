BENCHMARKS += bench/store/runs.sh bench/store/many_files.sh
EXTRA_DIST += bench/store/job.sh bench/store/samples.sh
