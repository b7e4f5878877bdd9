sacache_SOURCES += \
	src/cli/suggest/candidates.c src/cli/suggest/candidates.h \
	src/cli/suggest/dwarf_prototype.h \
	src/cli/suggest/elf_file.c src/cli/suggest/elf_file.h \
	src/cli/suggest/findings.c src/cli/suggest/findings.h \
	src/cli/suggest/folder_tree.c src/cli/suggest/folder_tree.h \
	src/cli/suggest/group_savings.c src/cli/suggest/group_savings.h \
	src/cli/suggest/header_prototype.c src/cli/suggest/header_prototype.h \
	src/cli/suggest/hot_functions.c src/cli/suggest/hot_functions.h \
	src/cli/suggest/launch.c src/cli/suggest/launch.h \
	src/cli/suggest/measurement.c src/cli/suggest/measurement.h \
	src/cli/suggest/perf.c src/cli/suggest/perf.h \
	src/cli/suggest/profile.h \
	src/cli/suggest/second_run.c src/cli/suggest/second_run.h \
	src/cli/suggest/stable_savings.c src/cli/suggest/stable_savings.h \
	src/cli/suggest/suggest.c \
	src/cli/suggest/work_folder.c src/cli/suggest/work_folder.h

if HAVE_LIBDW
sacache_SOURCES += src/cli/suggest/dwarf_prototype.c
sacache_LDADD += -ldw
AM_CPPFLAGS += -DWITH_LIBDW
endif
