BENCHMARKS += bench/table/shared.sh bench/table/throughput.sh bench/table/rehash_latency.sh
EXTRA_PROGRAMS += bench/table/shared bench/table/throughput bench/table/rehash_latency
BENCH_BUILT += bench/table/shared$(EXEEXT) bench/table/rehash_latency$(EXEEXT)
if HAVE_ROCKSDB
BENCH_BUILT += bench/table/throughput$(EXEEXT)
endif

bench_table_throughput_SOURCES = bench/table/throughput.cc
bench_table_throughput_CXXFLAGS = $(AM_CXXFLAGS) -std=gnu++17
bench_table_throughput_LDADD = librow.la librecord.la libsacache-core.la -lrocksdb
bench_table_shared_LDADD = librow.la libtable.la
bench_table_rehash_latency_LDADD = librow.la libsacache-core.la
