sacache_SOURCES += \
	src/cli/suggest/first_run.c \
	src/cli/suggest/launch.c src/cli/suggest/suggest.h \
	src/cli/suggest/print.c \
	src/cli/suggest/second_run.c \
	src/cli/suggest/suggest.c \
	src/cli/suggest/work_folder.c src/cli/suggest/work_folder.h
