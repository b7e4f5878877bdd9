libsacache_la_SOURCES += \
	preload/recording/json.c preload/recording/json.h \
	preload/recording/log.c preload/recording/log.h \
	preload/recording/observer.c preload/recording/observer.h \
	preload/recording/output.c preload/recording/output.h \
	preload/recording/recorder.c preload/recording/recorder.h \
	preload/recording/run_member.c preload/recording/run_member.h \
	preload/recording/stats.c preload/recording/stats.h \
	preload/recording/call_counts.h \
	preload/recording/trace.c preload/recording/trace.h \
	preload/recording/writer_id.c preload/recording/writer_id.h
