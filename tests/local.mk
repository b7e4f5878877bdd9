TEST_EXTENSIONS = .sh
SH_LOG_COMPILER = bash
AM_TESTS_ENVIRONMENT = \
	export LC_ALL=C.UTF-8 top_builddir='$(abs_top_builddir)' top_srcdir='$(abs_top_srcdir)';
# Under make -j some jobs get a pipe, which perf would take for its input.
AM_TESTS_FD_REDIRECT = </dev/null
EXTRA_DIST += tests/support/scenarios.sh tests/support/common.sh tests/support/mounts.sh tests/support/random.h \
	tests/support/slowfs.c tests/support/reader.sh tests/support/nginx.sh tests/support/logins.py

# Shared, which a library that is not installed becomes only if it is given a path.
test_library_flags = $(AM_LDFLAGS) -avoid-version -rpath /nowhere

check_PROGRAMS += tests/support/reader

TESTS += tests/support/test_slowfs.sh
EXTRA_DIST += tests/support/test_slowfs.sh

check_LTLIBRARIES += libunit.la
libunit_la_SOURCES = tests/support/check.c tests/support/check.h tests/support/unit.c \
	tests/support/unit.h tests/support/unseen.c tests/support/unseen.h
libunit_la_LIBADD = $(CUNIT_LIBS)

check_LTLIBRARIES += tests/support/libfake_calendar.la
tests_support_libfake_calendar_la_SOURCES = \
	tests/support/fake_calendar.c tests/support/fake_calendar.h preload/runtime/symbols.c
tests_support_libfake_calendar_la_CFLAGS = $(AM_CFLAGS) -fvisibility=hidden
tests_support_libfake_calendar_la_LDFLAGS = $(test_library_flags)

check_LTLIBRARIES += tests/support/libfake_clock.la
tests_support_libfake_clock_la_SOURCES = tests/support/fake_clock.c tests/support/fake_clock.h \
	$(tests_support_libfake_calendar_la_SOURCES)
tests_support_libfake_clock_la_CFLAGS = $(AM_CFLAGS) -fvisibility=hidden
tests_support_libfake_clock_la_LDFLAGS = $(test_library_flags)

include tests/table/local.mk
include tests/command/local.mk
include tests/packaging/local.mk
include tests/simulator/local.mk
include tests/reads/local.mk
include tests/admission/local.mk
include tests/host/local.mk
include tests/logs/local.mk
include tests/functions/local.mk
include tests/names/local.mk
include tests/programs/local.mk
include tests/sharing/local.mk
include tests/contents/local.mk
include tests/barriers/local.mk
include tests/stable/local.mk
include tests/agent/local.mk
include tests/loader/local.mk
include tests/suggest/local.mk
include tests/nfs/local.mk
include tests/portability/local.mk
EXTRA_DIST += tests/support/steps.h
