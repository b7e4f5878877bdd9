noinst_LTLIBRARIES += librecord.la
librecord_la_CFLAGS = $(AM_CFLAGS) -fvisibility=hidden
librecord_la_SOURCES = \
	src/record/ascii.h \
	src/record/catalog.c src/record/catalog.h src/record/catalog_math.h \
	src/record/catalog_names.h \
	src/record/counters.c src/record/counters.h \
	src/record/filesystem_kind.c src/record/filesystem_kind.h \
	src/record/log_format.h \
	src/record/options.c src/record/options.h \
	src/record/profile.c src/record/profile.h \
	src/record/quantity.c src/record/quantity.h \
	src/record/run_counters.c src/record/run_counters.h \
	src/record/segment.c src/record/segment.h \
	src/record/shadow.c src/record/shadow.h \
	src/record/shared_shadow.c src/record/shared_shadow.h \
	src/record/sharing.c src/record/sharing.h \
	src/record/text.c src/record/text.h \
	src/record/trace_format.h src/record/utf8.h
