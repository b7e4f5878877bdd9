# Questions about paths, users and hosts get the real call's answers.
name_scripts = tests/names/scenarios.sh tests/names/differential.sh \
	tests/names/system_files.sh tests/names/example.sh
TESTS += $(name_scripts)
EXTRA_DIST += $(name_scripts) tests/names/system_files.py

check_LTLIBRARIES += tests/names/scenarios/libspy.la tests/names/scenarios/libnss_directory.la
tests_names_scenarios_libspy_la_SOURCES = tests/names/scenarios/spy.c tests/names/scenarios/spy.h
tests_names_scenarios_libspy_la_CFLAGS = $(AM_CFLAGS) -Wp,-U_FORTIFY_SOURCE
tests_names_scenarios_libspy_la_LDFLAGS = $(test_library_flags)
# libc asks for a name service by the name libnss_directory.so.2, and finds it loaded already.
tests_names_scenarios_libnss_directory_la_SOURCES = \
	tests/names/scenarios/directory.c tests/names/scenarios/directory.h
tests_names_scenarios_libnss_directory_la_LDFLAGS = $(AM_LDFLAGS) -version-info 2 -rpath /nowhere

check_PROGRAMS += tests/names/scenarios/scenarios tests/names/path_operations
tests_names_scenarios_scenarios_LDADD = libunit.la \
	tests/names/scenarios/libspy.la tests/names/scenarios/libnss_directory.la
tests_names_scenarios_scenarios_LDFLAGS = $(AM_LDFLAGS) -no-install
tests_names_scenarios_scenarios_SOURCES = \
	tests/reads/scenarios/scenario.c \
	tests/names/scenarios/hosts.c \
	tests/names/scenarios/lookups.h \
	tests/names/scenarios/path_answers.c \
	tests/names/scenarios/path_edits.c \
	tests/names/scenarios/path_policy.c \
	tests/names/scenarios/path_threads.c \
	tests/names/scenarios/path_viewpoint.c \
	tests/names/scenarios/paths.c tests/names/scenarios/paths.h \
	tests/names/scenarios/users.c \
	tests/names/scenarios/verify.c
