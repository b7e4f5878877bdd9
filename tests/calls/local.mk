calls_tests = \
	tests/calls/test_adapt.sh tests/calls/test_arguments.sh tests/calls/test_crypt.sh \
	tests/calls/test_effects.sh tests/calls/test_example_gsl.sh \
	tests/calls/test_example_own_library.sh tests/calls/test_example_perf.sh \
	tests/calls/test_fuzz.sh tests/calls/test_gsl.sh tests/calls/test_linking.sh \
	tests/calls/test_lists.sh tests/calls/test_math.sh tests/calls/test_perf.sh \
	tests/calls/test_plugins.sh tests/calls/test_probes.sh tests/calls/test_python.sh \
	tests/calls/test_signatures.sh tests/calls/test_declarations.sh tests/calls/test_guards.sh \
	tests/calls/test_headers.sh tests/calls/test_nginx.sh tests/calls/test_sharing.sh \
	tests/calls/test_unbinding.sh
TESTS += $(calls_tests) tests/calls/test_parser
AM_TESTS_ENVIRONMENT += export CC='$(CC)' CXX='$(CXX)';

check_PROGRAMS += tests/calls/test_parser
tests_calls_test_parser_LDADD = libunit.la libprototype.la librecord.la

tests_files_test_admission_SOURCES += tests/files/test_countdown.c tests/files/fake_clock.h

EXTRA_DIST += $(calls_tests) tests/calls/common.sh \
	tests/calls/arguments.c tests/calls/effects.c tests/calls/libm.c tests/calls/libraries.c \
	tests/calls/linked.c tests/calls/loader.c tests/calls/phases.c tests/calls/plugin.c \
	tests/calls/scenario.c tests/calls/scenario.h tests/calls/signatures.py \
	tests/calls/subject.c tests/calls/subject.h tests/calls/subject.list tests/calls/throwing.cc \
	tests/calls/declarations.py tests/calls/guards.c tests/calls/logins.py tests/calls/nginx.sh \
	tests/calls/passwords.c tests/calls/pointers.c tests/calls/pointers.h \
	tests/calls/example_costs.c tests/calls/members.c tests/calls/unbound.c \
	tests/calls/fuzz/options.c tests/calls/fuzz/promises.h tests/calls/fuzz/prototypes.c
