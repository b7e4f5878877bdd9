BENCHMARKS += bench/files/pread_hit.sh bench/files/sqlite.sh bench/files/no_repeats.sh \
	bench/files/start.sh bench/files/instructions.sh
EXTRA_PROGRAMS += bench/files/pread_hit
BENCH_BUILT += bench/files/pread_hit$(EXEEXT)
bench_files_pread_hit_LDADD = librow.la
