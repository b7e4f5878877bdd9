BENCHMARKS += bench/calls/functions.sh bench/calls/nginx.sh
EXTRA_PROGRAMS += bench/calls/repeat
BENCH_BUILT += bench/calls/repeat$(EXEEXT)
bench_calls_repeat_CFLAGS = $(AM_CFLAGS) -fno-builtin
bench_calls_repeat_LDADD = -lm
if HAVE_GSL
bench_calls_repeat_LDADD += -lgsl -lgslcblas
endif
