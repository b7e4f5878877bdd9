include_HEADERS = src/cache/sacache.h

noinst_LTLIBRARIES += libtable.la
libtable_la_CFLAGS = $(AM_CFLAGS) -fvisibility=hidden -ftree-vectorize
libtable_la_SOURCES = \
	src/cache/access.c \
	src/cache/address_space.c src/cache/address_space.h \
	src/cache/bounds.h \
	src/cache/buffers.c src/cache/buffers.h \
	src/cache/chunks.c src/cache/chunks.h \
	src/cache/fast_path.h src/cache/geometry.h src/cache/hash.h src/cache/keep.h \
	src/cache/kernels.h \
	src/cache/lock.c src/cache/lock.h \
	src/cache/pages.c src/cache/pages.h \
	src/cache/policy.h src/cache/prefetch.h src/cache/processor.h src/cache/racy.h \
	src/cache/rehash.c src/cache/rehash.h \
	src/cache/s3fifo.h src/cache/set.h \
	src/cache/slot.h \
	src/cache/system_call.c src/cache/system_call.h \
	src/cache/table.c src/cache/table.h \
	src/cache/shared/claim.c src/cache/shared/claim.h \
	src/cache/shared/cleaner.c \
	src/cache/shared/item.c src/cache/shared/item.h \
	src/cache/shared/layout.c src/cache/shared/layout.h \
	src/cache/shared/lease.c src/cache/shared/lease.h \
	src/cache/shared/named.c src/cache/shared/named.h src/cache/shared/unnamed.c \
	src/cache/shared/persistent.c src/cache/shared/persistent.h \
	src/cache/shared/retreat.c \
	src/cache/shared/ring.c src/cache/shared/ring.h \
	src/cache/shared/share.c src/cache/shared/share.h \
	src/cache/shared/value_hash.h src/cache/shared/value_hash_avx2.c

lib_LTLIBRARIES += libsacache-core.la
libsacache_core_la_SOURCES = src/cache/sacache.c
libsacache_core_la_LIBADD = libtable.la
libsacache_core_la_LDFLAGS = $(AM_LDFLAGS) -version-info 1:0:1 \
	-Wl,--version-script=$(srcdir)/src/cache/sacache-core.map
EXTRA_libsacache_core_la_DEPENDENCIES = src/cache/sacache-core.map
EXTRA_DIST += src/cache/sacache-core.map
