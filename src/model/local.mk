noinst_LTLIBRARIES += libmodel.la
libmodel_la_LIBADD = -lm
libmodel_la_SOURCES = \
	src/model/plain_lru.c src/model/plain_lru.h
