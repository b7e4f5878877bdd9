# The table gives back what was stored under a key, or nothing, and evicts as its model does.
table_tests = \
	tests/table/test_hash tests/table/test_interface tests/table/test_kernels \
	tests/table/test_keep tests/table/test_memory tests/table/test_racy \
	tests/table/test_table_model tests/table/test_threads
check_PROGRAMS += $(table_tests)
TESTS += $(table_tests) tests/table/mimalloc.sh tests/table/sanitizers.sh
EXTRA_DIST += tests/table/entries.h tests/table/mimalloc.sh tests/table/sanitizers.sh

tests_table_test_hash_LDADD = libunit.la libtable.la -lm
tests_table_test_interface_LDADD = libunit.la libsacache-core.la
tests_table_test_keep_LDADD = libunit.la libtable.la -lm
tests_table_test_kernels_LDADD = libunit.la
tests_table_test_memory_LDADD = libunit.la libsacache-core.la
tests_table_test_racy_LDADD = libunit.la
tests_table_test_table_model_LDADD = libunit.la libtable.la libmodel.la
tests_table_test_threads_LDADD = libunit.la libsacache-core.la libtable.la
