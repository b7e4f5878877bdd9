include_HEADERS = src/cache/sacache.h

noinst_LTLIBRARIES += libtable.la
libtable_la_CFLAGS = $(AM_CFLAGS) -fvisibility=hidden
libtable_la_SOURCES = \
	src/cache/access.c \
	src/cache/buffers.c src/cache/buffers.h \
	src/cache/chunks.c src/cache/chunks.h \
	src/cache/geometry.h src/cache/fast_path.h src/cache/hash.h src/cache/kernels.h \
	src/cache/lock.c src/cache/lock.h \
	src/cache/racy.h \
	src/cache/rehash.c src/cache/rehash.h \
	src/cache/set.h src/cache/slot.h \
	src/cache/table.c src/cache/table.h \
	src/cache/prefetch.h src/cache/glance.h src/cache/whereabouts.h

lib_LTLIBRARIES += libsacache-core.la
libsacache_core_la_SOURCES = src/cache/sacache.c
libsacache_core_la_LIBADD = libtable.la
libsacache_core_la_LDFLAGS = $(AM_LDFLAGS) -version-info 0:0:0 \
	-Wl,--version-script=$(srcdir)/src/cache/sacache-core.map
EXTRA_libsacache_core_la_DEPENDENCIES = src/cache/sacache-core.map
EXTRA_DIST += src/cache/sacache-core.map
