TESTS += tests/turns/turns.sh
EXTRA_DIST += tests/turns/turns.sh

check_PROGRAMS += tests/turns/turns
tests_turns_turns_LDADD = -lrt
tests_turns_turns_SOURCES = \
	tests/turns/by_descriptor.c \
	tests/turns/by_file.c \
	tests/turns/by_ipc.c \
	tests/turns/by_memory.c \
	tests/turns/by_signal.c \
	tests/turns/channel.c tests/turns/channel.h \
	tests/turns/files.c tests/turns/files.h \
	tests/turns/game.c tests/turns/game.h
