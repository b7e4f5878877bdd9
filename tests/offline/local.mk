# Tests of the model, of the trace readers, and of sim, advise and gen.
check_LTLIBRARIES += libletters.la
libletters_la_SOURCES = tests/offline/letters.c tests/offline/letters.h

offline_units = tests/offline/test_paper tests/offline/test_policies tests/offline/test_s3fifo \
	tests/offline/test_pipeline
tests_offline_test_paper_LDADD = libletters.la libmodel.la libunit.la
tests_offline_test_policies_LDADD = libletters.la libmodel.la libunit.la
tests_offline_test_s3fifo_LDADD = libletters.la libmodel.la libunit.la
tests_offline_test_pipeline_LDADD = libmodel.la librecord.la libunit.la
check_PROGRAMS += $(offline_units) tests/offline/random_reads

offline_scripts = \
	tests/offline/advise.sh tests/offline/blocks.sh \
	tests/offline/format_1.sh tests/offline/fuzz.sh tests/offline/gen.sh \
	tests/offline/live.sh tests/offline/published.sh tests/offline/readers.sh \
	tests/offline/reproduce.sh tests/offline/sim.sh
TESTS += $(offline_units) $(offline_scripts)
EXTRA_DIST += $(offline_scripts) tests/offline/common.sh tests/offline/fuzz_reader.c \
	tests/offline/samples/format-1.json tests/offline/samples/format-1.trace
