TEST_EXTENSIONS = .sh
SH_LOG_COMPILER = bash
AM_TESTS_ENVIRONMENT = \
	export LC_ALL=C.UTF-8 top_builddir='$(abs_top_builddir)' top_srcdir='$(abs_top_srcdir)';
# Under make -j some jobs get a pipe, which perf would take for its input.
AM_TESTS_FD_REDIRECT = </dev/null
EXTRA_DIST += tests/support/common.sh tests/support/mounts.sh tests/support/random.h \
	tests/support/slowfs.c

check_LTLIBRARIES += libunit.la
libunit_la_SOURCES = tests/support/unit.c tests/support/unit.h
libunit_la_LIBADD = $(CUNIT_LIBS)

check_LTLIBRARIES += tests/support/libfake_clock.la
tests_support_libfake_clock_la_SOURCES = \
	tests/support/fake_clock.c tests/support/fake_clock.h preload/runtime/symbols.c
tests_support_libfake_clock_la_CFLAGS = $(AM_CFLAGS) -fvisibility=hidden
tests_support_libfake_clock_la_LDFLAGS = $(AM_LDFLAGS) -avoid-version -rpath /nowhere

include tests/unit/local.mk
include tests/cli/local.mk
include tests/packaging/local.mk
include tests/offline/local.mk
include tests/files/local.mk
include tests/calls/local.mk
include tests/names/local.mk
include tests/programs/local.mk
include tests/share/local.mk
include tests/turns/local.mk
include tests/stable/local.mk
include tests/loader/local.mk
include tests/suggest/local.mk
include tests/portability/local.mk
