libsacache_la_SOURCES += \
	preload/admission/admission.c preload/admission/admission.h \
	preload/admission/doorkeeper.c preload/admission/doorkeeper.h
