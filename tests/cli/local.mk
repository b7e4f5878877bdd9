check_PROGRAMS += tests/cli/test_pictures
tests_cli_test_pictures_LDADD = libcli.la librecord.la libunit.la

check_PROGRAMS += tests/cli/test_shared_shadow
tests_cli_test_shared_shadow_LDADD = libunit.la librecord.la libtable.la

cli_tests = tests/cli/demo.sh tests/cli/formats.sh tests/cli/report.sh tests/cli/report_advice.sh \
	tests/cli/report_errors.sh tests/cli/run.sh tests/cli/run_ending.sh \
	tests/cli/run_unreachable.sh tests/cli/settings.sh tests/cli/large_logs.sh \
	tests/cli/shared_conflicts.sh tests/cli/summary.sh tests/cli/summary_server.sh \
	tests/cli/summary_users.sh tests/cli/suggest_unprivileged.sh
TESTS += tests/cli/test_pictures tests/cli/test_shared_shadow $(cli_tests)
EXTRA_DIST += $(cli_tests) tests/cli/common.sh tests/cli/samples
