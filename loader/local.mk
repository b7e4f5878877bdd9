# The audit module of `sacache run --libraries`. What it does not call is dropped before the linker
# decides whether it needs a libc.
pkglib_LTLIBRARIES += sacache-audit.la
sacache_audit_la_SOURCES = \
	loader/audit.c \
	loader/bare_strings.h \
	loader/no_libc.c \
	loader/static_tls.c loader/static_tls.h \
	preload/runtime/symbols.c src/cache/system_call.c
sacache_audit_la_CFLAGS = -std=gnu11 $(WARNINGS) -fvisibility=hidden -ffreestanding \
	-ffunction-sections
sacache_audit_la_LDFLAGS = -module -avoid-version -Wc,-nostartfiles \
	-Wl,--as-needed,--gc-sections,-z,defs,-z,noseparate-code

# The rest of the feature: the half that the module calls, and the launcher's.
libsacache_la_SOURCES += \
	preload/libraries/copies.c preload/libraries/copies.h \
	preload/libraries/image.c preload/libraries/image.h \
	preload/libraries/loaded.c preload/libraries/loaded.h \
	preload/libraries/source.c preload/libraries/source.h \
	preload/libraries/substitute.c \
	preload/libraries/unserved.c \
	src/record/audit_hooks.h
EXTRA_DIST += preload/libraries/exports.txt
sacache_SOURCES += \
	src/cli/libraries/audit.c src/cli/libraries/audit.h
