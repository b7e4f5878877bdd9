sacache_SOURCES += \
	src/cli/share/run_table.c src/cli/share/run_table.h \
	src/cli/share/share.c
sacache_LDADD += libtable.la
