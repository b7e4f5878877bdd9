# A read gives the bytes, the position and the errno of the real call.
reads_scripts = tests/reads/differential.sh tests/reads/fuse.sh tests/reads/fuse_changes.sh \
	tests/reads/network_mounts.sh tests/reads/real_clock.sh tests/reads/scenarios.sh \
	tests/reads/shared_blocks.sh tests/reads/verify.sh
TESTS += $(reads_scripts)
EXTRA_DIST += $(reads_scripts)

check_PROGRAMS += tests/reads/differential

check_LTLIBRARIES += tests/reads/scenarios/libshim.la
tests_reads_scenarios_libshim_la_SOURCES = tests/reads/scenarios/shim.c tests/reads/scenarios/shim.h
tests_reads_scenarios_libshim_la_CFLAGS = $(AM_CFLAGS) -Wp,-U_FORTIFY_SOURCE
tests_reads_scenarios_libshim_la_LDFLAGS = $(test_library_flags)

check_PROGRAMS += tests/reads/scenarios/scenarios
tests_reads_scenarios_scenarios_LDADD = libunit.la tests/reads/scenarios/libshim.la
tests_reads_scenarios_scenarios_LDFLAGS = $(AM_LDFLAGS) -no-install
tests_reads_scenarios_scenarios_SOURCES = \
	tests/reads/scenarios/allocator.c \
	tests/reads/scenarios/barriers.c \
	tests/reads/scenarios/cxx.cc \
	tests/reads/scenarios/descriptors.c \
	tests/reads/scenarios/filter.c \
	tests/reads/scenarios/outside_changes.c \
	tests/reads/scenarios/own_changes.c \
	tests/reads/scenarios/process.c \
	tests/reads/scenarios/reads.c \
	tests/reads/scenarios/scenario.c tests/reads/scenarios/scenario.h \
	tests/reads/scenarios/streams.c
