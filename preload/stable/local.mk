# folders.c starts first, and finds the change counters.
libsacache_la_SOURCES += \
	preload/stable/folders.c preload/stable/folders.h \
	preload/stable/changes.c preload/stable/changes.h \
	preload/stable/children.c preload/stable/children.h \
	preload/stable/client_pages.c preload/stable/client_pages.h \
	preload/stable/contents.c preload/stable/contents.h \
	preload/stable/entries.c preload/stable/entries.h \
	preload/stable/handover.c preload/stable/handover.h \
	preload/stable/listings.c preload/stable/listings.h \
	preload/stable/lookup.c preload/stable/lookup.h \
	preload/stable/mapped_files.c preload/stable/mapped_files.h \
	preload/stable/mapping.c preload/stable/mapping.h \
	preload/stable/membership.c preload/stable/membership.h \
	preload/stable/memory_file.c preload/stable/memory_file.h \
	preload/stable/node.h \
	preload/stable/open_files.c preload/stable/open_files.h \
	preload/stable/opened.c \
	preload/stable/posts.c preload/stable/posts.h \
	preload/stable/rehearsal.c preload/stable/rehearsal.h \
	preload/stable/reopen.c preload/stable/reopen.h \
	preload/stable/revalidation.c preload/stable/revalidation.h \
	preload/stable/shortcuts.c preload/stable/shortcuts.h \
	preload/stable/surprises.c preload/stable/surprises.h \
	preload/stable/viewpoint.c preload/stable/viewpoint.h \
	preload/stable/write_behind.c preload/stable/write_behind.h \
	preload/stable/writable.c preload/stable/writable.h \
	preload/stable/walk.c preload/stable/walk.h
