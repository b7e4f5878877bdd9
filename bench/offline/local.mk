# Benchmarks of sacache sim.
BENCHMARKS += bench/offline/sim_speed.sh bench/offline/sim_growth.sh
EXTRA_PROGRAMS += bench/offline/textbook_lru
BENCH_BUILT += bench/offline/textbook_lru$(EXEEXT)
bench_offline_textbook_lru_SOURCES = bench/offline/textbook_lru.cc
