/* What the audit module in loader/ asks of libsacache.so. The dynamic linker's lock is held. */
#ifndef SACACHE_RECORD_AUDIT_HOOKS_H
#define SACACHE_RECORD_AUDIT_HOOKS_H

#include <link.h>
#include <stdbool.h>
#include <stddef.h>

#define AUDIT_MODULE_NAME "sacache-audit.so"

/* A change to anything in this file takes a new number. */
#define AUDIT_HOOKS sacache_audit_hooks_1
#define AUDIT_HOOKS_NAME "sacache_audit_hooks_1"

/* The launcher adds this much to glibc's reserve of static TLS. loader/static_tls.c says why. */
#define AUDIT_TLS_TUNABLE "glibc.rtld.optional_static_tls="
enum {
    AUDIT_TLS_DEFAULT = 512,
    AUDIT_TLS_EXTRA = 3072,
};

struct loaded_object {
    struct link_map *map;
    size_t map_size; /* with glibc's private fields */
    bool is_copy;
};

struct audit_request {
    const char *path;     /* that the dynamic linker is about to open */
    bool has_tokens;      /* it has still to expand $ORIGIN or the like in it */
    bool may_use_copy;    /* if not, the answer is ignored */
    bool may_say_missing; /* an empty answer stands for a file that does not exist */
    const struct loaded_object *objects;
    size_t object_count;
};

/* All NULL until the library has started, and for good if it serves no libraries. */
struct audit_hooks {
    /* What to open instead, or NULL. It is good until the next call. */
    const char *(*substitute)(const struct audit_request *request);

    /* The last answer has become this object. */
    void (*copy_loaded)(const struct loaded_object *object);

    void (*copy_unloaded)(const struct loaded_object *object);
};

#endif
