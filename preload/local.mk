lib_LTLIBRARIES += libsacache.la
libsacache_la_SOURCES =
# The headers must declare each of libc's names as itself, for us to define it.
libsacache_la_CFLAGS = $(AM_CFLAGS) -fvisibility=hidden -fno-delete-null-pointer-checks \
	-Wp,-U_FORTIFY_SOURCE,-U_FILE_OFFSET_BITS,-U_TIME_BITS
libsacache_la_LIBADD = libbindings.la libcopying.la libcontents.la libtable.la librecord.la libprototype.la
# Code and constants in one segment save each process two mappings.
libsacache_la_LDFLAGS = $(AM_LDFLAGS) -avoid-version -Wl,-z,nodelete,-z,defs,-z,noseparate-code \
	-Wl,--version-script=preload/exports.map
EXTRA_libsacache_la_DEPENDENCIES = preload/exports.map

# Modules start in this order. Recording is last, so that a failed start writes nothing.
include preload/runtime/local.mk
include preload/watch/local.mk
include preload/admission/local.mk
include preload/stable/local.mk
include preload/reads/local.mk
include preload/opens/local.mk
include preload/calls/local.mk
include preload/crypt/local.mk
include preload/names/local.mk
include preload/paths/local.mk
include preload/recording/local.mk
