# Each folder adds its scripts to BENCHMARKS, and to BENCH_BUILT what they need built.
BENCHMARKS =
BENCH_BUILT = bench/support/side_by_side$(EXEEXT) bench/support/system_calls$(EXEEXT)
AM_CPPFLAGS += -I$(srcdir)/bench

EXTRA_LTLIBRARIES = librow.la
librow_la_SOURCES = bench/support/row.c bench/support/row.h
EXTRA_PROGRAMS += bench/support/side_by_side bench/support/system_calls
bench_support_system_calls_LDADD = librow.la
bench_support_side_by_side_LDADD = librow.la

include bench/stable/local.mk
include bench/store/local.mk
include bench/nfs/local.mk
include bench/suggest/local.mk
include bench/table/local.mk
include bench/files/local.mk
include bench/calls/local.mk
include bench/names/local.mk
include bench/offline/local.mk

EXTRA_DIST += bench/run.sh bench/support/common.sh $(BENCHMARKS)
CLEANFILES += librow.la $(BENCH_BUILT)

.PHONY: bench bench-programs
bench-programs: all $(BENCH_BUILT)

# make bench ONLY=sqlite runs the scripts whose name matches.
bench: bench-programs
	@$(AM_TESTS_ENVIRONMENT) ONLY='$(ONLY)' bash $(srcdir)/bench/run.sh $(BENCHMARKS)
