check_PROGRAMS += tests/cli/test_pictures
TESTS += tests/cli/test_pictures
tests_cli_test_pictures_LDADD = libcli.la librecord.la libunit.la
