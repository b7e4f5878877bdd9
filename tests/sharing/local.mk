# A shared table survives its members, whatever they do.
share_tests = tests/sharing/test_attach tests/sharing/test_faults tests/sharing/test_members
check_PROGRAMS += $(share_tests) tests/sharing/limited tests/sharing/member
TESTS += tests/sharing/address_space.sh
EXTRA_DIST += tests/sharing/address_space.sh
TESTS += $(share_tests) tests/sharing/command.sh tests/sharing/full_disk.sh tests/sharing/run.sh
EXTRA_DIST += tests/sharing/common.sh tests/sharing/command.sh tests/sharing/full_disk.sh \
	tests/sharing/run.sh

check_LTLIBRARIES += libshare_fixture.la
libshare_fixture_la_SOURCES = tests/sharing/fixture.c tests/sharing/fixture.h
libshare_fixture_la_LIBADD = libtable.la

tests_sharing_limited_LDADD = -lpthread
tests_sharing_member_LDADD = librecord.la libshare_fixture.la
tests_sharing_test_attach_LDADD = libunit.la libshare_fixture.la
tests_sharing_test_faults_LDADD = libunit.la libshare_fixture.la
tests_sharing_test_members_LDADD = libunit.la libshare_fixture.la libsacache-core.la
