sacache_SOURCES += src/cli/libraries/folders.c src/cli/libraries/folders.h preload/libraries/copy_folder.h
