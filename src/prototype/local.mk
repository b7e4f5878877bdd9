noinst_LTLIBRARIES += libprototype.la
libprototype_la_CFLAGS = $(AM_CFLAGS) -fvisibility=hidden
libprototype_la_SOURCES = \
	src/prototype/attributes.c src/prototype/attributes.h \
	src/prototype/correction.c \
	src/prototype/declaration.c src/prototype/declaration.h \
	src/prototype/doubts.c src/prototype/doubts.h \
	src/prototype/known.c \
	src/prototype/lexer.c src/prototype/lexer.h \
	src/prototype/prototype.h \
	src/prototype/selection.c src/prototype/selection.h \
	src/prototype/shapes.c src/prototype/shapes.h \
	src/prototype/signature.c src/prototype/signature.h \
	src/prototype/size.c src/prototype/size.h \
	src/prototype/source.c src/prototype/source.h \
	src/prototype/types.c src/prototype/types.h
