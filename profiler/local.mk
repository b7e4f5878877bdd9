# What sacache suggest preloads. It caches nothing.
pkglib_LTLIBRARIES += libsacache-profiler.la
libsacache_profiler_la_SOURCES = \
	profiler/barriers.c \
	profiler/changes.c \
	profiler/descriptors.c profiler/descriptors.h \
	profiler/libraries.c \
	profiler/lookups.c \
	profiler/measure.c profiler/measure.h \
	profiler/names.c \
	profiler/opens.c profiler/opens.h \
	profiler/paths.c profiler/paths.h \
	profiler/reads.c \
	profiler/sightings.c profiler/sightings.h \
	preload/runtime/clock.c preload/runtime/real.c preload/runtime/symbols.c \
	src/cache/system_call.c src/record/catalog.c src/record/filesystem_kind.c src/record/segment.c
libsacache_profiler_la_CFLAGS = $(libsacache_la_CFLAGS)
libsacache_profiler_la_LDFLAGS = $(AM_LDFLAGS) -module -avoid-version -Wl,-z,nodelete,-z,defs
