libsacache_la_SOURCES += \
	preload/names/user_entries.c preload/names/user_entries.h \
	preload/names/getaddrinfo.c \
	preload/names/getgrouplist.c \
	preload/names/getnameinfo.c \
	preload/names/lookup.c preload/names/lookup.h \
	preload/names/packet.h \
	preload/names/resolver.c preload/names/resolver.h \
	preload/names/users_reentrant.c \
	preload/names/users_static.c
EXTRA_DIST += preload/names/exports.txt
