include_HEADERS = src/cache/sacache.h

noinst_LTLIBRARIES += libtable.la
libtable_la_CFLAGS = $(AM_CFLAGS) -fvisibility=hidden -ftree-vectorize
libtable_la_SOURCES = \
	src/cache/access.c \
	src/cache/bounds.h \
	src/cache/buffers.c src/cache/buffers.h \
	src/cache/chunks.c src/cache/chunks.h \
	src/cache/claim.c src/cache/claim.h \
	src/cache/fast_path.h src/cache/geometry.h src/cache/hash.h src/cache/kernels.h \
	src/cache/lease.c src/cache/lease.h \
	src/cache/lock.c src/cache/lock.h \
	src/cache/pages.c src/cache/pages.h \
	src/cache/policy.h src/cache/prefetch.h src/cache/processor.h src/cache/racy.h \
	src/cache/record.c src/cache/record.h \
	src/cache/rehash.c src/cache/rehash.h \
	src/cache/ring.c src/cache/ring.h \
	src/cache/s3fifo.h src/cache/set.h \
	src/cache/share.c src/cache/share.h \
	src/cache/share_layout.c src/cache/share_layout.h \
	src/cache/share_named.c src/cache/share_unnamed.c \
	src/cache/slot.h \
	src/cache/system_call.c src/cache/system_call.h \
	src/cache/table.c src/cache/table.h \
	src/cache/value_hash.h src/cache/value_hash_avx2.c

lib_LTLIBRARIES += libsacache-core.la
libsacache_core_la_SOURCES = src/cache/sacache.c
libsacache_core_la_LIBADD = libtable.la
libsacache_core_la_LDFLAGS = $(AM_LDFLAGS) -version-info 1:0:1 \
	-Wl,--version-script=$(srcdir)/src/cache/sacache-core.map
EXTRA_libsacache_core_la_DEPENDENCIES = src/cache/sacache-core.map
EXTRA_DIST += src/cache/sacache-core.map
