libsacache_la_SOURCES += \
	preload/calls/binder.c preload/calls/binder.h \
	preload/calls/binding.h \
	preload/calls/call.c preload/calls/call.h \
	preload/calls/contents.c preload/calls/contents.h \
	preload/calls/convention.h \
	preload/calls/effects.c preload/calls/effects.h \
	preload/calls/fast_path.c preload/calls/fast_path.h \
	preload/calls/gate.c preload/calls/gate.h \
	preload/calls/identity.c preload/calls/identity.h \
	preload/calls/memory.c preload/calls/memory.h \
	preload/calls/objects.c preload/calls/objects.h \
	preload/calls/outputs.c preload/calls/outputs.h \
	preload/calls/plan.c preload/calls/plan.h \
	preload/calls/pointer_result.c preload/calls/pointer_result.h \
	preload/calls/processor.h \
	preload/calls/real_call.c preload/calls/real_call.h \
	preload/calls/register_path.c preload/calls/register_path.h \
	preload/calls/shared_results.c preload/calls/shared_results.h \
	preload/calls/signgam.c preload/calls/signgam.h \
	preload/calls/start.c \
	preload/calls/stray_writes.c preload/calls/stray_writes.h \
	preload/calls/unbinding.c preload/calls/unbinding.h \
	preload/calls/value.c preload/calls/value.h \
	preload/calls/verification.c preload/calls/verification.h \
	preload/calls/way_prediction.h \
	preload/calls/workspace.c preload/calls/workspace.h
if HOST_AARCH64
libsacache_la_SOURCES += preload/calls/aarch64.c
else
libsacache_la_SOURCES += preload/calls/x86_64.c
endif
# Shared results are keyed by this library's build too.
libsacache_la_LDFLAGS += -Wl,--build-id
EXTRA_DIST += preload/calls/exports.txt
