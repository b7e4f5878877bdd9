BENCHMARKS += bench/suggest/predictions.sh
