sacache_SOURCES += \
	src/cli/report/advice.c src/cli/report/advice.h \
	src/cli/report/charts.c src/cli/report/charts.h \
	src/cli/report/compose.c src/cli/report/compose.h \
	src/cli/report/json.c src/cli/report/json.h \
	src/cli/report/log.c src/cli/report/log.h \
	src/cli/report/medium.c src/cli/report/medium.h \
	src/cli/report/merge.c src/cli/report/merge.h \
	src/cli/report/report.c
