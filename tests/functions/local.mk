# A function named by its prototype gives the same results and has the same effects.
functions_scripts = tests/functions/adapt.sh tests/functions/arguments.sh \
	tests/functions/crypt.sh tests/functions/declarations.sh tests/functions/effects.sh \
	tests/functions/example_gsl.sh tests/functions/example_own_library.sh \
	tests/functions/example_perf.sh tests/functions/fuzz.sh tests/functions/gsl.sh \
	tests/functions/guards.sh tests/functions/headers.sh tests/functions/linking.sh \
	tests/functions/lists.sh tests/functions/math.sh tests/functions/nginx.sh \
	tests/functions/perf.sh tests/functions/plugins.sh tests/functions/probes.sh \
	tests/functions/python.sh tests/functions/sharing.sh tests/functions/signatures.sh \
	tests/functions/unbinding.sh
TESTS += $(functions_scripts)
EXTRA_DIST += $(functions_scripts) tests/functions/common.sh tests/functions/arguments.c \
	tests/functions/declarations.py tests/functions/effects.c tests/functions/example_costs.c \
	tests/functions/fuzz/options.c tests/functions/fuzz/promises.h \
	tests/functions/fuzz/prototypes.c tests/functions/guards.c tests/functions/libm.c \
	tests/functions/libraries.c tests/functions/linked.c tests/functions/loader.c \
	tests/functions/members.c tests/functions/passwords.c tests/functions/phases.c \
	tests/functions/plugin.c tests/functions/pointers.c tests/functions/pointers.h \
	tests/functions/scenario.h tests/functions/signatures.py \
	tests/functions/subject.c tests/functions/subject.h tests/functions/subject.list \
	tests/functions/throwing.cc tests/functions/unbound.c
AM_TESTS_ENVIRONMENT += export CC='$(CC)' CXX='$(CXX)' \
	TEST_HARNESS='$(CPPFLAGS) $(LDFLAGS) $(abs_top_builddir)/.libs/libunit.a $(CUNIT_LIBS)';

TESTS += tests/functions/test_parser
check_PROGRAMS += tests/functions/test_parser
tests_functions_test_parser_LDADD = libunit.la libprototype.la librecord.la
