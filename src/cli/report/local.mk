sacache_SOURCES += \
	src/cli/report/advice.c src/cli/report/advice.h \
	src/cli/report/charts.h \
	src/cli/report/compose.c src/cli/report/compose.h \
	src/cli/report/json.c src/cli/report/json.h \
	src/cli/report/log.c src/cli/report/log.h \
	src/cli/report/document.c src/cli/report/document.h \
	src/cli/report/log_file.c src/cli/report/log_file.h \
	src/cli/report/merge.c src/cli/report/merge.h \
	src/cli/report/report.c
if BUILD_OFFLINE
sacache_SOURCES += src/cli/report/charts.c
endif
