# What the command works out from logs, profiles, headers and traces. It parses no flag.
sacache_SOURCES += \
	src/analysis/headers/header.c src/analysis/headers/header.h \
	src/analysis/headers/preprocessor.c src/analysis/headers/preprocessor.h \
	src/analysis/logs/advice.c src/analysis/logs/advice.h \
	src/analysis/logs/log.c src/analysis/logs/log.h \
	src/analysis/logs/log_file.c src/analysis/logs/log_file.h \
	src/analysis/logs/merge.c src/analysis/logs/merge.h \
	src/analysis/profile/candidates.c src/analysis/profile/candidates.h \
	src/analysis/profile/dwarf_prototype.h \
	src/analysis/profile/elf_file.c src/analysis/profile/elf_file.h \
	src/analysis/profile/findings.c src/analysis/profile/findings.h \
	src/analysis/profile/folder_tree.c src/analysis/profile/folder_tree.h \
	src/analysis/profile/group_savings.c src/analysis/profile/group_savings.h \
	src/analysis/profile/header_prototype.c src/analysis/profile/header_prototype.h \
	src/analysis/profile/hot_functions.c src/analysis/profile/hot_functions.h \
	src/analysis/profile/measurement.c src/analysis/profile/measurement.h \
	src/analysis/profile/perf.c src/analysis/profile/perf.h \
	src/analysis/profile/stable_savings.c src/analysis/profile/stable_savings.h

if HAVE_LIBDW
sacache_SOURCES += src/analysis/profile/dwarf_prototype.c
sacache_LDADD += -ldw
AM_CPPFLAGS += -DWITH_LIBDW
endif

if BUILD_OFFLINE
sacache_SOURCES += \
	src/analysis/traces/guarantee.c src/analysis/traces/guarantee.h \
	src/analysis/traces/input.c src/analysis/traces/input.h \
	src/analysis/traces/interleave.c src/analysis/traces/interleave.h \
	src/analysis/traces/plan.c src/analysis/traces/plan.h \
	src/analysis/traces/replay.c src/analysis/traces/replay.h \
	src/analysis/traces/sizing.c src/analysis/traces/sizing.h
endif
