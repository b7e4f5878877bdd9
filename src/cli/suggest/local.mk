sacache_SOURCES += \
	src/cli/suggest/first_run.c src/cli/suggest/first_run.h \
	src/cli/suggest/launch.c src/cli/suggest/launch.h \
	src/cli/suggest/print.c src/cli/suggest/print.h \
	src/cli/suggest/second_run.c src/cli/suggest/second_run.h \
	src/cli/suggest/suggest.c \
	src/cli/suggest/work_folder.c src/cli/suggest/work_folder.h
