libsacache_la_SOURCES += \
	preload/admission/account.h \
	preload/admission/admission.c preload/admission/admission.h \
	preload/admission/costs.c \
	preload/admission/countdown.c preload/admission/countdown.h \
	preload/admission/doorkeeper.c preload/admission/doorkeeper.h \
	preload/admission/filter.c \
	preload/admission/meter.c preload/admission/meter.h
