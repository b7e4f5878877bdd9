# The model: policies, bounds, and the pipeline that replays a trace.
noinst_LTLIBRARIES += libmodel.la
libmodel_la_LIBADD = -lm
libmodel_la_SOURCES = \
	src/model/array.c src/model/array.h \
	src/model/batch.h \
	src/model/bounds.c src/model/bounds.h \
	src/model/curve.c src/model/curve.h \
	src/model/heap.c src/model/entries.h \
	src/model/history.c src/model/history.h \
	src/model/keep.c src/model/keep.h \
	src/model/key_ids.c src/model/key_ids.h \
	src/model/lru_stack.c src/model/lru_stack.h \
	src/model/model.c src/model/model.h \
	src/model/next_use.c src/model/next_use.h \
	src/model/pipeline.c src/model/pipeline.h \
	src/model/plain_cache.c src/model/plain_cache.h \
	src/model/policy.c src/model/policy.h \
	src/model/s3fifo.c src/model/s3fifo.h src/model/s3fifo_rules.h \
	src/model/spool.c src/model/spool.h \
	src/model/trial.c src/model/trial.h \
	src/model/workload.c src/model/workload.h
