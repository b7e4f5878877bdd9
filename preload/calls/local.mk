libsacache_la_SOURCES += \
	preload/calls/binder.c preload/calls/binder.h \
	preload/calls/binding.h \
	preload/calls/call.c preload/calls/call.h \
	preload/calls/contents.c preload/calls/contents.h \
	preload/calls/effects.c preload/calls/effects.h \
	preload/calls/objects.c preload/calls/objects.h \
	preload/calls/plan.c preload/calls/plan.h \
	preload/calls/processor.h \
	preload/calls/profit.c preload/calls/profit.h \
	preload/calls/quick.c preload/calls/quick.h \
	preload/calls/returned.c preload/calls/returned.h \
	preload/calls/room.c preload/calls/room.h \
	preload/calls/shortcut.h \
	preload/calls/signgam.c preload/calls/signgam.h \
	preload/calls/start.c \
	preload/calls/x86_64.c
EXTRA_DIST += preload/calls/exports.txt
