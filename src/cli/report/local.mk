sacache_SOURCES += \
	src/cli/report/charts.h \
	src/cli/report/compose.c src/cli/report/compose.h \
	src/cli/report/json.c \
	src/cli/report/report.c
if BUILD_OFFLINE
sacache_SOURCES += src/cli/report/charts.c
else
sacache_SOURCES += src/cli/report/no_charts.c
endif
