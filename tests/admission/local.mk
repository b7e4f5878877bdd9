# The cache steps aside where it would not pay, and comes back where it would.
admission_scripts = tests/admission/reads.sh
TESTS += $(admission_scripts)
EXTRA_DIST += $(admission_scripts)

TESTS += tests/admission/test_admission
check_PROGRAMS += tests/admission/test_admission
tests_admission_test_admission_SOURCES = tests/admission/test_admission.c \
	tests/admission/test_countdown.c tests/admission/fake_clock.h \
	preload/admission/admission.c preload/admission/countdown.c preload/admission/doorkeeper.c \
	preload/admission/costs.c preload/admission/filter.c preload/admission/meter.c \
	src/cli/run/estimate.c
tests_admission_test_admission_CFLAGS = $(AM_CFLAGS)
tests_admission_test_admission_LDADD = libunit.la librecord.la libtable.la
