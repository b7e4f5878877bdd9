libsacache_la_SOURCES += \
	preload/watch/address_limit.c preload/watch/address_limit.h \
	preload/watch/allocator.c \
	preload/watch/descriptors.c preload/watch/descriptors.h \
	preload/watch/events.c preload/watch/events.h \
	preload/watch/file_writes.c preload/watch/file_writes.h \
	preload/watch/generations.c preload/watch/generations.h \
	preload/watch/opens.h \
	preload/watch/stdio_hooks.c preload/watch/stdio_hooks.h \
	preload/watch/syscall_changes.c \
	preload/watch/versions.c preload/watch/versions.h \
	preload/watch/wrap.h \
	preload/watch/wrap_barriers.c \
	preload/watch/wrap_closes.c \
	preload/watch/wrap_controls.c \
	preload/watch/wrap_edits.c \
	preload/watch/wrap_exits.c \
	preload/watch/wrap_forks.c \
	preload/watch/wrap_limits.c \
	preload/watch/wrap_mappings.c \
	preload/watch/wrap_opens.c \
	preload/watch/wrap_signals.c \
	preload/watch/wrap_streams.c \
	preload/watch/wrap_syscall.c \
	preload/watch/wrap_viewpoint.c \
	preload/watch/wrap_waits.c \
	preload/watch/wrap_writes.c
if HOST_AARCH64
libsacache_la_SOURCES += preload/watch/vfork_aarch64.S
else
libsacache_la_SOURCES += preload/watch/vfork_x86_64.S
endif
EXTRA_DIST += preload/watch/exports.txt
