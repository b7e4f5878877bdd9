libsacache_la_SOURCES += \
	preload/stable/changes.c preload/stable/changes.h \
	preload/stable/folders.c preload/stable/folders.h \
	preload/stable/kept_copies.c preload/stable/kept_copies.h \
	preload/stable/listings.c preload/stable/listings.h \
	preload/stable/lookup.c preload/stable/lookup.h \
	preload/stable/memory_file.c preload/stable/memory_file.h \
	preload/stable/node.h \
	preload/stable/open_files.c preload/stable/open_files.h \
	preload/stable/records.c preload/stable/records.h \
	preload/stable/reopen.c preload/stable/reopen.h \
	preload/stable/shortcuts.c preload/stable/shortcuts.h \
	preload/stable/subjects.c preload/stable/subjects.h \
	preload/stable/viewpoint.c preload/stable/viewpoint.h \
	preload/stable/walk.c preload/stable/walk.h
