sacache_SOURCES += \
	src/cli/prototype/prototype.c
