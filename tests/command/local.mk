# The command and the settings do what their help says, and refuse the rest with a reason.
command_scripts = tests/command/demo.sh tests/command/report.sh \
	tests/command/report_advice.sh tests/command/report_errors.sh tests/command/run.sh \
	tests/command/run_ending.sh tests/command/run_unreachable.sh tests/command/settings.sh \
	tests/command/summary.sh tests/command/summary_server.sh tests/command/summary_users.sh
TESTS += $(command_scripts)
EXTRA_DIST += $(command_scripts) tests/command/common.sh

TESTS += tests/command/test_options
check_PROGRAMS += tests/command/test_options
tests_command_test_options_LDADD = libunit.la librecord.la

TESTS += tests/command/test_pictures
check_PROGRAMS += tests/command/test_pictures
tests_command_test_pictures_LDADD = libcli.la librecord.la libunit.la
