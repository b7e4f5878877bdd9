# One non-recursive build. Each folder lists its own files in a local.mk.
ACLOCAL_AMFLAGS = -I m4

AM_CPPFLAGS = -D_GNU_SOURCE -I$(srcdir)/src -I$(srcdir)/preload -I$(srcdir)/tests
WARNINGS = -Wall -Wextra $(WCONVERSION) -Wshadow $(WERROR)
AM_CFLAGS = -std=gnu11 $(WARNINGS) -pthread -fno-omit-frame-pointer
AM_CXXFLAGS = -Wall -Wextra $(WERROR) -pthread
AM_LDFLAGS = -pthread

bin_PROGRAMS =
lib_LTLIBRARIES =
pkglib_LTLIBRARIES =
noinst_PROGRAMS =
noinst_LTLIBRARIES =
check_PROGRAMS =
check_LTLIBRARIES =
EXTRA_PROGRAMS =
TESTS =
EXTRA_DIST =
CLEANFILES =

include src/compat/local.mk
include src/cache/local.mk
include src/record/local.mk
include src/store/local.mk
include src/store/contents/local.mk
include src/store/copying/local.mk
if BUILD_OFFLINE
include src/model/local.mk
include src/trace/local.mk
endif
include src/prototype/local.mk
if BUILD_COMMAND
include src/util/local.mk
include src/cli/local.mk
include src/agent/local.mk
include src/analysis/local.mk
include man/local.mk
else
sacache_SOURCES =
sacache_LDADD =
endif
include preload/local.mk
include loader/local.mk
include tests/local.mk
include examples/local.mk
include bench/local.mk
include packaging/local.mk

EXTRA_DIST += bootstrap LICENSE CONTRIBUTING.md docs

# Before glibc 2.34 these were not in libc. `private` keeps them from the libraries that tests link.
tests/% bench/%: private LIBS += -lrt -lutil

# configure lets the libraries be built without what the tests need. Then say so at once.
refuse_tests = $(error the tests need $(LACKS_FOR_TESTS))
.PHONY: tests-are-possible
tests-are-possible: $(and $(LACKS_FOR_TESTS),$(filter check distcheck,$(MAKECMDGOALS)),$(refuse_tests))

# What .ci/lint gives clang-tidy, one to a line.
.PHONY: lint-flags
lint-flags:
	@printf '%s\n' $(DEFS) $(AM_CPPFLAGS) -I$(srcdir)/src/cache | sed 's|^-I\([^/]\)|-I$(abs_builddir)/\1|'
