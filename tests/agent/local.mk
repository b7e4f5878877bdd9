agent_tests = \
	tests/agent/copies.sh \
	tests/agent/faults.sh \
	tests/agent/handover.sh \
	tests/agent/launcher.sh \
	tests/agent/mapped_copies.sh \
	tests/agent/numpy.sh
TESTS += $(agent_tests)
EXTRA_DIST += $(agent_tests) tests/agent/common.sh tests/agent/inside.sh

check_PROGRAMS += tests/agent/mapper
