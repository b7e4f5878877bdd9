share_tests = tests/share/test_attach tests/share/test_faults tests/share/test_members
check_PROGRAMS += $(share_tests) tests/share/member
TESTS += $(share_tests) tests/share/command.sh tests/share/full_disk.sh tests/share/run.sh
EXTRA_DIST += tests/share/common.sh tests/share/command.sh tests/share/full_disk.sh \
	tests/share/run.sh

check_LTLIBRARIES += libshare_fixture.la
libshare_fixture_la_SOURCES = tests/share/fixture.c tests/share/fixture.h
libshare_fixture_la_LIBADD = libtable.la

tests_share_member_LDADD = librecord.la libshare_fixture.la
tests_share_test_attach_LDADD = libunit.la libshare_fixture.la
tests_share_test_faults_LDADD = libunit.la libshare_fixture.la
tests_share_test_members_LDADD = libunit.la libshare_fixture.la libsacache-core.la
