noinst_LTLIBRARIES += libbindings.la
libbindings_la_CFLAGS = $(AM_CFLAGS) -fvisibility=hidden
libbindings_la_SOURCES = \
	src/store/binding.c src/store/binding.h \
	src/store/change_counters.c src/store/change_counters.h \
	src/store/holds.c src/store/holds.h \
	src/store/invalidation.c src/store/invalidation.h \
	src/store/joining.c src/store/joining.h \
	src/store/version.h
