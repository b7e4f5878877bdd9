loader_tests = \
	tests/loader/advice.sh \
	tests/loader/agent.sh \
	tests/loader/changes.sh \
	tests/loader/folders.sh \
	tests/loader/names.sh \
	tests/loader/perf.sh \
	tests/loader/start.sh \
	tests/loader/tools.sh
TESTS += $(loader_tests)
EXTRA_DIST += $(loader_tests) tests/loader/common.sh tests/loader/host.c tests/loader/plugin.c
