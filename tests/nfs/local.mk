# The promises hold on the kernel's own NFS client and server. Each test boots an emulated machine.
nfs_tests = tests/nfs/scenarios.sh tests/nfs/coherence.sh tests/nfs/differential.sh \
	tests/nfs/first_command.sh tests/nfs/mounts.sh tests/nfs/power_cut.sh tests/nfs/requests.sh \
	tests/nfs/revalidation.sh tests/nfs/store_power_loss.sh tests/nfs/store_refused.sh
EXTRA_DIST += $(nfs_tests) tests/nfs/cases.sh tests/nfs/init.sh tests/nfs/machine.sh \
	tests/nfs/server.sh tests/nfs/training.sh
check_PROGRAMS += tests/nfs/client
CLEANFILES += nfs-suite.log $(nfs_tests:.sh=.log) $(nfs_tests:.sh=.trs)

# make check-nfs ONLY=coherence runs the tests whose name holds that word.
.PHONY: check-nfs
check-nfs: all tests/nfs/client$(EXEEXT) tests/stable/differential$(EXEEXT) \
		tests/stable/scenarios$(EXEEXT) tests/support/libfake_calendar.la
	$(MAKE) $(AM_MAKEFLAGS) check-TESTS TEST_SUITE_LOG=nfs-suite.log check_PROGRAMS= check_LTLIBRARIES= \
		TESTS='$(foreach test,$(nfs_tests),$(if $(findstring $(or $(ONLY),/),$(test)),$(test)))'
