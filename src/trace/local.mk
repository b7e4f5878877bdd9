# The readers of traces.
noinst_LTLIBRARIES += libtrace.la
libtrace_la_LIBADD = $(CSV_LIBS) $(ZLIB_LIBS) $(LZMA_LIBS) $(ZSTD_LIBS)
libtrace_la_SOURCES = \
	src/trace/binary.c src/trace/binary.h \
	src/trace/block_columns.c \
	src/trace/columns.c \
	src/trace/compression.c src/trace/filters.h \
	src/trace/encoding.c \
	src/trace/field.c src/trace/field.h \
	src/trace/header.c src/trace/detection.h \
	src/trace/headings.c src/trace/headings.h \
	src/trace/key_kind.c \
	src/trace/layout.c src/trace/layout.h \
	src/trace/lines.c src/trace/lines.h \
	src/trace/message.c src/trace/message.h \
	src/trace/pages.c src/trace/pages.h \
	src/trace/reader.c src/trace/reader.h src/trace/reader_options.h \
	src/trace/recording.c src/trace/recording.h \
	src/trace/rows.c src/trace/rows.h \
	src/trace/sample.c src/trace/sample.h \
	src/trace/magic.c \
	src/trace/stream.c src/trace/stream.h
