# The host runs on unharmed, however odd it is and whatever goes wrong.
host_scripts = tests/host/faults.sh tests/host/stress.sh tests/host/unusual.sh
TESTS += $(host_scripts)
EXTRA_DIST += $(host_scripts)

check_PROGRAMS += tests/host/allocating_host tests/host/stress

check_LTLIBRARIES += tests/host/libbad_alloc.la
tests_host_libbad_alloc_la_SOURCES = tests/host/bad_alloc.cc
tests_host_libbad_alloc_la_LDFLAGS = $(test_library_flags)
