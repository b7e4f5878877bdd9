file_scripts = \
	tests/files/adapt.sh tests/files/conflicts.sh tests/files/differential.sh \
	tests/files/faults.sh tests/files/fuse.sh tests/files/fuse_changes.sh \
	tests/files/reasons.sh tests/files/shared_blocks.sh tests/files/hosts.sh tests/files/log.sh \
	tests/files/scenarios.sh tests/files/stress.sh tests/files/verify.sh
TESTS += $(file_scripts)
EXTRA_DIST += $(file_scripts) tests/files/common.sh

check_PROGRAMS += tests/files/allocating_host tests/files/differential tests/files/reader \
	tests/files/stress

TESTS += tests/files/test_admission
check_PROGRAMS += tests/files/test_admission
tests_files_test_admission_SOURCES = tests/files/test_admission.c preload/admission/admission.c \
	preload/admission/countdown.c preload/admission/doorkeeper.c preload/admission/meter.c \
	src/cli/run/estimate.c
tests_files_test_admission_CFLAGS = $(AM_CFLAGS)
tests_files_test_admission_LDADD = libunit.la librecord.la libtable.la

# Shared, which a library that is not installed becomes only if it is given a path.
file_plugin_flags = $(AM_LDFLAGS) -avoid-version -rpath /nowhere

check_LTLIBRARIES += tests/files/libbad_alloc.la
tests_files_libbad_alloc_la_SOURCES = tests/files/bad_alloc.cc
tests_files_libbad_alloc_la_LDFLAGS = $(file_plugin_flags)

check_LTLIBRARIES += tests/files/scenarios/libshim.la
tests_files_scenarios_libshim_la_SOURCES = tests/files/scenarios/shim.c tests/files/scenarios/shim.h
tests_files_scenarios_libshim_la_CFLAGS = $(AM_CFLAGS) -Wp,-U_FORTIFY_SOURCE
tests_files_scenarios_libshim_la_LDFLAGS = $(file_plugin_flags)

check_PROGRAMS += tests/files/scenarios/scenarios
tests_files_scenarios_scenarios_LDADD = tests/files/scenarios/libshim.la
tests_files_scenarios_scenarios_LDFLAGS = $(AM_LDFLAGS) -no-install
tests_files_scenarios_scenarios_SOURCES = \
	tests/files/scenarios/allocator.c \
	tests/files/scenarios/barriers.c \
	tests/files/scenarios/cxx.cc \
	tests/files/scenarios/descriptors.c \
	tests/files/scenarios/filter.c \
	tests/files/scenarios/outside_changes.c \
	tests/files/scenarios/own_changes.c \
	tests/files/scenarios/process.c \
	tests/files/scenarios/reads.c \
	tests/files/scenarios/scenario.c tests/files/scenarios/scenario.h \
	tests/files/scenarios/streams.c
