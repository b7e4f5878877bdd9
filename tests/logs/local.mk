# Logs and traces tell what happened, and every released format is still read.
logs_scripts = tests/logs/conflicts.sh tests/logs/formats.sh tests/logs/large_logs.sh \
	tests/logs/log.sh tests/logs/reasons.sh tests/logs/shared_conflicts.sh tests/logs/trace.sh \
	tests/logs/trace_format_1.sh
TESTS += $(logs_scripts)
EXTRA_DIST += $(logs_scripts) tests/logs/samples

check_PROGRAMS += tests/logs/random_reads

TESTS += tests/logs/test_shadow
check_PROGRAMS += tests/logs/test_shadow
tests_logs_test_shadow_LDADD = libunit.la librecord.la libmodel.la

TESTS += tests/logs/test_shared_shadow
check_PROGRAMS += tests/logs/test_shared_shadow
tests_logs_test_shared_shadow_LDADD = libunit.la librecord.la libtable.la
