calls_tests = \
	tests/calls/test_adapt.sh tests/calls/test_arguments.sh tests/calls/test_crypt.sh \
	tests/calls/test_effects.sh tests/calls/test_gsl.sh tests/calls/test_linking.sh \
	tests/calls/test_math.sh tests/calls/test_plugins.sh tests/calls/test_python.sh \
	tests/calls/test_signatures.sh
TESTS += $(calls_tests)
AM_TESTS_ENVIRONMENT += export CC='$(CC)' CXX='$(CXX)';

EXTRA_DIST += $(calls_tests) tests/calls/common.sh \
	tests/calls/arguments.c tests/calls/effects.c tests/calls/libm.c tests/calls/libraries.c \
	tests/calls/linked.c tests/calls/loader.c tests/calls/phases.c tests/calls/plugin.c \
	tests/calls/scenario.c tests/calls/scenario.h tests/calls/signatures.py \
	tests/calls/subject.c tests/calls/subject.h tests/calls/subject.list tests/calls/throwing.cc
