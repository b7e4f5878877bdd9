sacache_SOURCES += \
	src/cli/run/absolute_paths.c src/cli/run/absolute_paths.h \
	src/cli/run/child.c src/cli/run/child.h \
	src/cli/run/environment.c src/cli/run/environment.h \
	src/cli/run/estimate.c src/cli/run/estimate.h \
	src/cli/run/finished_run.h \
	src/cli/run/library.c src/cli/run/library.h \
	src/cli/run/next_steps.c src/cli/run/next_steps.h \
	src/cli/run/path_mistakes.c src/cli/run/path_mistakes.h \
	src/cli/run/program.c src/cli/run/program.h \
	src/cli/run/run_advice.c src/cli/run/run_advice.h \
	src/cli/run/run_files.c src/cli/run/run_files.h \
	src/cli/run/run_totals.c src/cli/run/run_totals.h \
	src/cli/run/summary.c src/cli/run/summary.h \
	src/cli/run/run.c

# Where `sacache run` looks for the library. Configuring again may change it.
AM_CPPFLAGS += -DLIBDIR='"$(libdir)"' -DLIBDIR_FROM_BINDIR='"$(LIBDIR_FROM_BINDIR)"'
LIBDIR_FROM_BINDIR := $(shell realpath -ms --relative-to='$(bindir)' '$(libdir)')
src/cli/run/library.$(OBJEXT): config.status
