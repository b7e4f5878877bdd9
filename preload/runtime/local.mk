libsacache_la_SOURCES += \
	preload/runtime/activity.c preload/runtime/activity.h \
	preload/runtime/bytes.h \
	preload/runtime/clock.c preload/runtime/clock.h \
	preload/runtime/digest.c preload/runtime/digest.h \
	preload/runtime/errno_effect.h \
	preload/runtime/file_status.c preload/runtime/file_status.h \
	preload/runtime/filesystems.c preload/runtime/filesystems.h \
	preload/runtime/forks.c preload/runtime/forks.h \
	preload/runtime/guard.c preload/runtime/guard.h \
	preload/runtime/lazy.h \
	preload/runtime/memo.c preload/runtime/memo.h \
	preload/runtime/module.h \
	preload/runtime/mount_table.c preload/runtime/mount_table.h \
	preload/runtime/newer_functions.h \
	preload/runtime/notes.h \
	preload/runtime/path_filter.c preload/runtime/path_filter.h \
	preload/runtime/profiling.c preload/runtime/profiling.h \
	preload/runtime/random.h \
	preload/runtime/real.c preload/runtime/real.h \
	preload/runtime/real_path.c preload/runtime/real_path.h \
	preload/runtime/say.c preload/runtime/say.h \
	preload/runtime/scratch.c preload/runtime/scratch.h \
	preload/runtime/signal_mask.c preload/runtime/signal_mask.h \
	preload/runtime/start.c \
	preload/runtime/store_index.c preload/runtime/store_index.h \
	preload/runtime/symbols.c preload/runtime/symbols.h \
	preload/runtime/syscall_numbers.h
