# What the agent and the members both use to copy files behind the program.
noinst_LTLIBRARIES += libcopying.la
libcopying_la_CFLAGS = $(AM_CFLAGS) -fvisibility=hidden
libcopying_la_SOURCES = \
	src/store/copying/backlog.c src/store/copying/backlog.h \
	src/store/copying/batch.c src/store/copying/batch.h \
	src/store/copying/process_maps.c src/store/copying/process_maps.h \
	src/store/copying/resident.c src/store/copying/resident.h
