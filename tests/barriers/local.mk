# What another process wrote before it said so, the next read sees.
TESTS += tests/barriers/turns.sh
EXTRA_DIST += tests/barriers/turns.sh

check_PROGRAMS += tests/barriers/turns
tests_barriers_turns_LDADD = libunit.la -lrt
tests_barriers_turns_SOURCES = \
	tests/barriers/by_descriptor.c \
	tests/barriers/by_file.c \
	tests/barriers/by_ipc.c \
	tests/barriers/by_memory.c \
	tests/barriers/by_signal.c \
	tests/barriers/channel.c tests/barriers/channel.h \
	tests/barriers/files.c tests/barriers/files.h \
	tests/barriers/game.c tests/barriers/game.h
