libsacache_la_SOURCES += \
	preload/runtime/clock.c preload/runtime/clock.h \
	preload/runtime/digest.c preload/runtime/digest.h \
	preload/runtime/exits.c \
	preload/runtime/forks.c preload/runtime/forks.h \
	preload/runtime/fresh.c preload/runtime/fresh.h \
	preload/runtime/guard.c preload/runtime/guard.h \
	preload/runtime/json.c preload/runtime/json.h \
	preload/runtime/lazy.h \
	preload/runtime/log.c preload/runtime/log.h \
	preload/runtime/memo.c preload/runtime/memo.h \
	preload/runtime/module.h \
	preload/runtime/observer.c preload/runtime/observer.h \
	preload/runtime/output.c preload/runtime/output.h \
	preload/runtime/quiet.c preload/runtime/quiet.h \
	preload/runtime/real.c preload/runtime/real.h \
	preload/runtime/records.c preload/runtime/records.h \
	preload/runtime/say.c preload/runtime/say.h \
	preload/runtime/sightings.c preload/runtime/sightings.h \
	preload/runtime/start.c \
	preload/runtime/summary.c preload/runtime/summary.h \
	preload/runtime/symbols.c preload/runtime/symbols.h \
	preload/runtime/tally.h \
	preload/runtime/trace.c preload/runtime/trace.h \
	preload/runtime/vfork_x86_64.S \
	preload/runtime/writer.c preload/runtime/writer.h
EXTRA_DIST += preload/runtime/exports.txt
