sacache_SOURCES += \
	src/agent/agent.c src/agent/agent.h \
	src/agent/job.c src/agent/job.h \
	src/agent/original.c src/agent/original.h \
	src/agent/traffic.c src/agent/traffic.h \
	src/agent/workers.c src/agent/workers.h
