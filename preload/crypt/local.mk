libsacache_la_SOURCES += \
	preload/crypt/keyed_digest.c preload/crypt/keyed_digest.h \
	preload/crypt/request.c preload/crypt/request.h \
	preload/crypt/wrap_crypt.c
EXTRA_DIST += preload/crypt/exports.txt
