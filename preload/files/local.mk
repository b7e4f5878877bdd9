libsacache_la_SOURCES += \
	preload/files/adapt.c preload/files/adapt.h \
	preload/files/blocks.c preload/files/blocks.h \
	preload/files/changes.c preload/files/changes.h \
	preload/files/check.c preload/files/check.h \
	preload/files/descriptors.c preload/files/descriptors.h \
	preload/files/filesystems.c preload/files/filesystems.h \
	preload/files/filter.c preload/files/filter.h \
	preload/files/forecast.c preload/files/forecast.h \
	preload/files/opens.c preload/files/opens.h \
	preload/files/reads.c preload/files/reads.h \
	preload/files/scratch.c preload/files/scratch.h \
	preload/files/sink.c preload/files/sink.h \
	preload/files/status.c preload/files/status.h \
	preload/files/streams.c preload/files/streams.h \
	preload/files/versions.c preload/files/versions.h \
	preload/files/wrap_barriers.c \
	preload/files/wrap_closes.c \
	preload/files/wrap_controls.c \
	preload/files/wrap_opens.c \
	preload/files/wrap_reads.c \
	preload/files/wrap_streams.c \
	preload/files/wrap_writes.c
EXTRA_DIST += preload/files/exports.txt
