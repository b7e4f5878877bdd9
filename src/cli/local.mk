bin_PROGRAMS += sacache
sacache_SOURCES = src/cli/main.c
sacache_LDADD = libcli.la libprototype.la librecord.la $(JANSSON_LIBS) -lm

# What the subcommands share. It is a library so that tests and examples can link it too.
noinst_LTLIBRARIES += libcli.la
libcli_la_LIBADD = -lm
libcli_la_SOURCES = \
	src/cli/arguments.c src/cli/arguments.h \
	src/cli/command.c src/cli/command.h \
	src/cli/fail.c src/cli/fail.h \
	src/cli/help.c src/cli/help.h \
	src/cli/output.c src/cli/output.h \
	src/cli/wrap.c src/cli/wrap.h

include src/cli/offline/local.mk
