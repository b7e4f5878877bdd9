check_PROGRAMS += tests/suggest/repeat

suggest_tests = tests/suggest/command.sh tests/suggest/functions.sh tests/suggest/groups.sh \
	tests/suggest/real_results.sh tests/suggest/stable.sh tests/suggest/unprivileged.sh \
	tests/suggest/written.sh
TESTS += $(suggest_tests)
EXTRA_DIST += $(suggest_tests) tests/suggest/caller.c tests/suggest/common.sh \
	tests/suggest/costly.c tests/suggest/costly.h tests/suggest/run_time.c
