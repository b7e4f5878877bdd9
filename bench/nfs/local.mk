EXTRA_DIST += bench/nfs/requests.sh

# It counts instead of timing, so it has a table of its own.
.PHONY: bench-nfs
bench-nfs: all
	@$(AM_TESTS_ENVIRONMENT) bash $(srcdir)/bench/nfs/requests.sh
