noinst_LTLIBRARIES += libmodel.la
libmodel_la_LIBADD = -lm
libmodel_la_SOURCES = \
	src/model/array.c src/model/array.h \
	src/model/batch.h \
	src/model/bounds.c src/model/bounds.h \
	src/model/curve.c src/model/curve.h \
	src/model/directory.c src/model/directory.h \
	src/model/future.c src/model/future.h \
	src/model/heap.c src/model/store.h \
	src/model/history.c src/model/history.h \
	src/model/lru_stack.c src/model/lru_stack.h \
	src/model/model.c src/model/model.h \
	src/model/plain_cache.c src/model/plain_cache.h \
	src/model/policy.c src/model/policy.h \
	src/model/s3fifo.c src/model/s3fifo.h src/model/s3fifo_rules.h \
	src/model/spool.c src/model/spool.h \
	src/model/sweep.c src/model/sweep.h \
	src/model/trial.c src/model/trial.h \
	src/model/workload.c src/model/workload.h
