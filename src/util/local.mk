# What the command and its analysis share. It may exit and allocate, so it never enters a host.
noinst_LTLIBRARIES += libutil.la
libutil_la_LIBADD = -lm
libutil_la_SOURCES = \
	src/util/display.c src/util/display.h \
	src/util/fail.c src/util/fail.h \
	src/util/progress.c src/util/progress.h \
	src/util/shell.c src/util/shell.h \
	src/util/temporary.c src/util/temporary.h
