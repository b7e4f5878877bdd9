portability_tests = tests/portability/libc_functions.sh tests/portability/newer_functions.sh
TESTS += $(portability_tests)
check_PROGRAMS += tests/portability/newer_functions
tests_portability_newer_functions_LDADD = libunit.la
EXTRA_DIST += $(portability_tests) tests/portability/judged_functions.txt \
	tests/portability/unjudged.py
EXTRA_DIST += tests/portability/binary.sh tests/portability/minimal.sh tests/portability/systems.sh \
	tests/portability/not_under_qemu.txt tests/portability/virtual_machine.sh
CLEANFILES += $(foreach test,binary minimal,$(addprefix tests/portability/$(test),.log .trs))

# Each fetches what it needs into toolchains/. systems.sh says what the names mean.
SYSTEMS = minimal binary aarch64 glibc-trixie
all_systems = $(SYSTEMS) glibc-sid aarch64-16k aarch64-64k aarch64-old \
	gcc-9 gcc-10 gcc-11 gcc-12 gcc-13 gcc-14 clang

.PHONY: check-portability check-portability-all
check-portability: all
	QUICK=1 bash $(srcdir)/tests/portability/systems.sh $(SYSTEMS)

check-portability-all: all
	bash $(srcdir)/tests/portability/systems.sh $(all_systems)
