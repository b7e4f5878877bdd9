libsacache_la_SOURCES += \
	preload/paths/edits.c preload/paths/edits.h \
	preload/paths/errno_watch.h \
	preload/paths/mounts.c preload/paths/mounts.h \
	preload/paths/query.c preload/paths/query.h \
	preload/paths/route.c preload/paths/route.h \
	preload/paths/system_calls.c preload/paths/system_calls.h \
	preload/paths/thrift.c preload/paths/thrift.h \
	preload/paths/wrap_access.c \
	preload/paths/wrap_edits.c \
	preload/paths/wrap_links.c \
	preload/paths/wrap_stat.c \
	preload/paths/wrap_viewpoint.c
EXTRA_DIST += preload/paths/exports.txt
