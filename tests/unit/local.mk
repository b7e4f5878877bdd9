unit_tests = \
	tests/unit/test_hash tests/unit/test_interface tests/unit/test_kernels \
	tests/unit/test_memory tests/unit/test_options tests/unit/test_racy tests/unit/test_shadow \
	tests/unit/test_table_model tests/unit/test_threads
check_PROGRAMS += $(unit_tests)
TESTS += $(unit_tests) tests/unit/mimalloc.sh tests/unit/sanitizers.sh
EXTRA_DIST += tests/unit/entries.h tests/unit/mimalloc.sh tests/unit/sanitizers.sh

tests_unit_test_hash_LDADD = libunit.la libtable.la -lm
tests_unit_test_interface_LDADD = libunit.la libsacache-core.la
tests_unit_test_kernels_LDADD = libunit.la
tests_unit_test_memory_LDADD = libunit.la libsacache-core.la
tests_unit_test_options_LDADD = libunit.la librecord.la
tests_unit_test_racy_LDADD = libunit.la
tests_unit_test_shadow_LDADD = libunit.la librecord.la libmodel.la
tests_unit_test_table_model_LDADD = libunit.la libtable.la libmodel.la
tests_unit_test_threads_LDADD = libunit.la libsacache-core.la libtable.la
