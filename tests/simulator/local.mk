# The model keeps to the paper, and sim, advise and gen to the model, on traces of every format.
simulator_scripts = tests/simulator/advise.sh tests/simulator/blocks.sh \
	tests/simulator/fuzz.sh tests/simulator/gen.sh tests/simulator/published.sh \
	tests/simulator/readers.sh tests/simulator/reproduce.sh tests/simulator/sim.sh
TESTS += $(simulator_scripts)
EXTRA_DIST += $(simulator_scripts) tests/simulator/common.sh tests/simulator/fuzz_reader.c

check_LTLIBRARIES += libletters.la
libletters_la_SOURCES = tests/simulator/letters.c tests/simulator/letters.h

simulator_units = tests/simulator/test_paper tests/simulator/test_policies tests/simulator/test_s3fifo \
	tests/simulator/test_pipeline
tests_simulator_test_paper_LDADD = libletters.la libmodel.la libunit.la
tests_simulator_test_policies_LDADD = libletters.la libmodel.la libunit.la
tests_simulator_test_s3fifo_LDADD = libletters.la libmodel.la libunit.la
tests_simulator_test_pipeline_LDADD = libmodel.la librecord.la libunit.la
check_PROGRAMS += $(simulator_units)
TESTS += $(simulator_units)
