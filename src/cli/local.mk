bin_PROGRAMS += sacache
sacache_SOURCES = \
	src/cli/main.c \
	src/cli/groups.c src/cli/groups.h \
	src/cli/manual.c \
	src/cli/report/advice.c src/cli/report/advice.h \
	src/cli/report/charts.c src/cli/report/charts.h \
	src/cli/report/compose.c src/cli/report/compose.h \
	src/cli/report/json.c src/cli/report/json.h \
	src/cli/report/log.c src/cli/report/log.h \
	src/cli/report/medium.c src/cli/report/medium.h \
	src/cli/report/merge.c src/cli/report/merge.h \
	src/cli/report/report.c \
	src/cli/run/anchor.c src/cli/run/anchor.h \
	src/cli/run/child.c src/cli/run/child.h \
	src/cli/run/environment.c src/cli/run/environment.h \
	src/cli/run/library.c src/cli/run/library.h \
	src/cli/run/program.c src/cli/run/program.h \
	src/cli/run/summary.c src/cli/run/summary.h \
	src/cli/run/yield.c src/cli/run/yield.h \
	src/cli/run/run.c \
	src/cli/settings.c
sacache_LDADD = libcli.la libprototype.la librecord.la $(JANSSON_LIBS) -lm

# Where `sacache run` looks for the library. Configuring again may change it.
AM_CPPFLAGS += -DLIBDIR='"$(libdir)"' -DLIBDIR_FROM_BINDIR='"$(LIBDIR_FROM_BINDIR)"'
LIBDIR_FROM_BINDIR := $(shell realpath -ms --relative-to='$(bindir)' '$(libdir)')
src/cli/run/library.$(OBJEXT): config.status

# What the subcommands share. It is a library so that tests and examples can link it too.
noinst_LTLIBRARIES += libcli.la
libcli_la_LIBADD = -lm
libcli_la_SOURCES = \
	src/cli/arguments.c src/cli/arguments.h \
	src/cli/command.c src/cli/command.h \
	src/cli/display.c src/cli/display.h \
	src/cli/fail.c src/cli/fail.h \
	src/cli/help.c src/cli/help.h \
	src/cli/html/axis.c src/cli/html/axis.h \
	src/cli/html/chart.c src/cli/html/chart.h \
	src/cli/html/escape.c src/cli/html/escape.h \
	src/cli/html/heat_map.c src/cli/html/heat_map.h \
	src/cli/html/page.c src/cli/html/page.h \
	src/cli/html/svg.c src/cli/html/svg.h \
	src/cli/output.c src/cli/output.h \
	src/cli/shell.c src/cli/shell.h \
	src/cli/table.c src/cli/table.h \
	src/cli/wrap.c src/cli/wrap.h

include src/cli/offline/local.mk
