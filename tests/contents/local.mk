# The store of contents serves only right bytes, within its budget, whatever befalls it.
contents_tests = tests/contents/test_copies tests/contents/test_epochs tests/contents/test_homes \
	tests/contents/test_members
check_PROGRAMS += $(contents_tests) tests/contents/fill
contents_scripts = tests/contents/command.sh tests/contents/disks.sh tests/contents/power_loss.sh
TESTS += $(contents_tests) $(contents_scripts)
EXTRA_DIST += $(contents_scripts) tests/contents/samples

check_LTLIBRARIES += libcontents_fixture.la
libcontents_fixture_la_SOURCES = tests/contents/fixture.c tests/contents/fixture.h
libcontents_fixture_la_LIBADD = libcontents.la librecord.la libtable.la

tests_contents_fill_SOURCES = tests/contents/fill.c tests/support/check.c
tests_contents_fill_CFLAGS = $(AM_CFLAGS)
tests_contents_fill_LDADD = libcontents_fixture.la
tests_contents_test_copies_LDADD = libcontents_fixture.la libunit.la
tests_contents_test_epochs_LDADD = libcontents_fixture.la libunit.la
tests_contents_test_homes_SOURCES = tests/contents/test_homes.c src/cli/store/folders.c
tests_contents_test_homes_CFLAGS = $(AM_CFLAGS)
tests_contents_test_homes_LDADD = libbindings.la libcontents_fixture.la libunit.la libutil.la
tests_contents_test_members_LDADD = libcontents_fixture.la libunit.la
