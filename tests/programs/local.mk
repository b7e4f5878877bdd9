# Programs that we did not write. The long ones run under `make check-programs`.
quick_program_tests = tests/programs/tools.sh tests/programs/git.sh tests/programs/sqlite.sh \
	tests/programs/allocators.sh tests/programs/node.sh
long_program_tests = tests/programs/cpython.sh tests/programs/build.sh tests/programs/sqlite_fuse.sh \
	tests/programs/fio.sh tests/programs/java.sh tests/programs/postgres.sh \
	tests/programs/mariadb.sh tests/programs/sqlite_locking.sh

TESTS += $(quick_program_tests)
EXTRA_DIST += $(quick_program_tests) $(long_program_tests) tests/programs/modes.sh \
	tests/support/sandbox.sh tests/programs/sqlite_workload.sh \
	tests/programs/server.sh tests/programs/sqlite_bank.py \
	tests/programs/allocator_host.py tests/programs/cpython_cases.py
all_long_tests = $(long_program_tests) $(stable_long_tests)
CLEANFILES += programs-suite.log $(all_long_tests:.sh=.log) $(all_long_tests:.sh=.trs)

.PHONY: check-programs
check-programs: all tests/stable/crowd$(EXEEXT) tests/support/libfake_calendar.la
	$(MAKE) $(AM_MAKEFLAGS) check-TESTS TESTS='$(all_long_tests)' TEST_SUITE_LOG=programs-suite.log
