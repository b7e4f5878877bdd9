sacache_SOURCES += \
	src/cli/store/folders.c src/cli/store/folders.h \
	src/cli/store/inventory.c src/cli/store/inventory.h \
	src/cli/store/store.c
sacache_LDADD += libcontents.la librecord.la libtable.la
