libsacache_la_SOURCES += \
	preload/opens/opening.c preload/opens/opening.h \
	preload/opens/streams.c preload/opens/streams.h \
	preload/opens/wrap_listings.c \
	preload/opens/wrap_opens.c
EXTRA_DIST += preload/opens/exports.txt
