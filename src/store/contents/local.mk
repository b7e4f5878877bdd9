noinst_LTLIBRARIES += libcontents.la
libcontents_la_CFLAGS = $(AM_CFLAGS) -fvisibility=hidden
libcontents_la_SOURCES = \
	src/store/contents/accounts.c src/store/contents/accounts.h \
	src/store/contents/add.c \
	src/store/contents/attach.c \
	src/store/contents/checksum.c src/store/contents/checksum.h \
	src/store/contents/eviction.c src/store/contents/eviction.h \
	src/store/contents/folder.c src/store/contents/folder.h \
	src/store/contents/get.c \
	src/store/contents/host.c src/store/contents/host.h \
	src/store/contents/inspect.c src/store/contents/inspect.h \
	src/store/contents/io.c src/store/contents/io.h \
	src/store/contents/labels.c src/store/contents/labels.h \
	src/store/contents/ledger.c src/store/contents/ledger.h \
	src/store/contents/member.c src/store/contents/member.h \
	src/store/contents/part.c src/store/contents/part.h \
	src/store/contents/policy.c src/store/contents/policy.h \
	src/store/contents/store.h \
	src/store/contents/tally.c src/store/contents/tally.h \
	src/store/contents/upkeep.c src/store/contents/upkeep.h \
	src/store/contents/whole.c src/store/contents/whole.h
