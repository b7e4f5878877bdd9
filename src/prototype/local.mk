noinst_LTLIBRARIES += libprototype.la
libprototype_la_CFLAGS = $(AM_CFLAGS) -fvisibility=hidden
libprototype_la_SOURCES = src/prototype/selection.c src/prototype/selection.h
