# A fallback header is searched last, so it serves only where the system has none.
AM_CPPFLAGS += -idirafter $(srcdir)/src/compat/fallback
if LACKS_THREAD_POINTER
AM_CPPFLAGS += -include $(srcdir)/src/compat/compiler.h
endif
EXTRA_DIST += src/compat/architecture.h src/compat/compiler.h src/compat/fallback
