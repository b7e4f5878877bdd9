sacache_SOURCES += \
	src/cli/prototype/header.c src/cli/prototype/header.h \
	src/cli/prototype/preprocessor.c src/cli/prototype/preprocessor.h \
	src/cli/prototype/prototype.c
