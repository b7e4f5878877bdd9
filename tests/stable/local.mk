stable_tests = tests/stable/differential.sh tests/stable/store_in_memory.sh tests/stable/store_on_disk.sh tests/stable/outsiders.sh \
	tests/stable/store_hazards.sh tests/stable/store_eviction.sh \
	tests/stable/children.sh tests/stable/requests.sh tests/stable/revalidation.sh \
	tests/stable/wear.sh tests/stable/scenarios.sh \
	tests/stable/settings.sh tests/stable/viewpoints.sh
stable_long_tests = tests/stable/cpython.sh tests/stable/crowds.sh tests/stable/demo.sh \
	tests/stable/programs.sh
TESTS += $(stable_tests)
EXTRA_DIST += $(stable_tests) $(stable_long_tests) tests/stable/common.sh tests/stable/modes.sh

check_PROGRAMS += tests/stable/crowd tests/stable/differential tests/stable/scenarios
stable_test_support = tests/stable/kernel.c tests/stable/kernel.h
tests_stable_crowd_SOURCES = tests/stable/crowd.c $(stable_test_support)
tests_stable_differential_SOURCES = tests/stable/differential.c $(stable_test_support)
tests_stable_scenarios_SOURCES = tests/stable/scenario.c tests/stable/scenario.h \
	tests/stable/scenario_changes.c tests/stable/scenario_copies.c tests/stable/scenario_fuse.c \
	tests/stable/scenario_listings.c tests/stable/scenario_paths.c $(stable_test_support)
tests_stable_crowd_LDADD = libunit.la
tests_stable_differential_LDADD = libunit.la
tests_stable_scenarios_LDADD = libunit.la

check_PROGRAMS += tests/stable/test_change_counters
TESTS += tests/stable/test_change_counters
tests_stable_test_change_counters_LDADD = libunit.la libbindings.la librecord.la libtable.la
