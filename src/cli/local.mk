bin_PROGRAMS += sacache
sacache_SOURCES = \
	src/cli/help.c src/cli/help.h \
	src/cli/main.c \
	src/cli/manual.c \
	src/cli/settings.c
sacache_LDADD = libcli.la libbindings.la libcopying.la libprototype.la librecord.la $(JANSSON_LIBS) -lm

# What the subcommands share. It is a library so that tests and examples can link it too.
noinst_LTLIBRARIES += libcli.la
libcli_la_LIBADD = libutil.la
libcli_la_SOURCES = \
	src/cli/arguments.c src/cli/arguments.h \
	src/cli/command.c src/cli/command.h \
	src/cli/document.c src/cli/document.h \
	src/cli/html/axis.c src/cli/html/axis.h \
	src/cli/html/chart.c src/cli/html/chart.h \
	src/cli/html/heat_map.c src/cli/html/heat_map.h \
	src/cli/html/page.c src/cli/html/page.h \
	src/cli/html/markup.c src/cli/html/markup.h \
	src/cli/output.c src/cli/output.h \
	src/cli/table.c src/cli/table.h \
	src/cli/wrap.c src/cli/wrap.h

if BUILD_OFFLINE
include src/cli/offline/local.mk
endif
include src/cli/prototype/local.mk
include src/cli/report/local.mk
include src/cli/run/local.mk
include src/cli/share/local.mk
include src/cli/store/local.mk
include src/cli/suggest/local.mk
