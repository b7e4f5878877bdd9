libsacache_la_SOURCES += \
	preload/paths/query.c preload/paths/query.h \
	preload/paths/rehearsal.c \
	preload/paths/route.c preload/paths/route.h \
	preload/paths/stable_query.c \
	preload/paths/wrap_access.c \
	preload/paths/wrap_links.c \
	preload/paths/wrap_stat.c
EXTRA_DIST += preload/paths/exports.txt
