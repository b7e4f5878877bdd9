BENCHMARKS += bench/names/lookups.sh
BENCH_BUILT += bench/names/lookups$(EXEEXT)
EXTRA_PROGRAMS += bench/names/lookups
bench_names_lookups_LDADD = librow.la
