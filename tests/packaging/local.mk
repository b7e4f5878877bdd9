packaging_tests = tests/packaging/completion.sh tests/packaging/docs.sh tests/packaging/exports.sh \
	tests/packaging/install.sh tests/packaging/manual.sh tests/packaging/bootstrap.sh
TESTS += $(packaging_tests)
EXTRA_DIST += $(packaging_tests) tests/packaging/deb.sh
CLEANFILES += deb-suite.log tests/packaging/deb.log tests/packaging/deb.trs

.PHONY: check-deb
check-deb: all deb
	$(MAKE) $(AM_MAKEFLAGS) check-TESTS TESTS=tests/packaging/deb.sh TEST_SUITE_LOG=deb-suite.log

installcheck-local:
	'$(docdir)/examples/sqlite/demo.sh' '$(bindir)/sacache' | grep 'The same answer'
