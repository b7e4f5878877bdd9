libsacache_la_SOURCES += \
	preload/reads/accounts.c preload/reads/accounts.h \
	preload/reads/blocks.c preload/reads/blocks.h \
	preload/reads/prefetch.h \
	preload/reads/reads.c preload/reads/reads.h \
	preload/reads/rehearsal.c \
	preload/reads/scatter.c preload/reads/scatter.h \
	preload/reads/stable_reads.c \
	preload/reads/view.c preload/reads/view.h \
	preload/reads/wrap_reads.c \
	preload/reads/writers.c preload/reads/writers.h
EXTRA_DIST += preload/reads/exports.txt
