/*
 * Tells the audit module which file the dynamic linker is to open. That linker's lock is held, so
 * static storage is safe throughout this folder.
 */
#include "libraries/loaded.h"
#include "runtime/module.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

__attribute__((visibility("default"))) struct audit_hooks AUDIT_HOOKS;

/* Of the last answer. */
static struct source source;
static struct copy copy;

static const char *choose(const struct audit_request *request)
{
    enum source_kind kind =
        request->has_tokens ? SOURCE_UNKNOWN : source_find(request->path, &source);
    if (kind == SOURCE_MISSING) {
        return request->may_say_missing ? "" : NULL;
    }
    bool is_stable = kind == SOURCE_FILE;
    if (loaded_recognize(request, is_stable ? &source : NULL) || !is_stable) {
        return NULL;
    }
    return request->may_use_copy && source.may_copy && loaded_has_room() &&
                   copies_provide(&source, &copy)
               ? copy.path
               : NULL;
}

static const char *substitute(const struct audit_request *request)
{
    int saved_errno = errno;
    const char *answer = choose(request);
    errno = saved_errno;
    return answer;
}

static void copy_loaded(const struct loaded_object *object)
{
    loaded_add(object, &source, &copy);
}

AT_START static void start(void)
{
    const char *auditors = settings.libraries && settings.stable ? getenv("LD_AUDIT") : NULL;
    /* Another would see our disguises. */
    if (auditors && !strchr(auditors, ':')) {
        AUDIT_HOOKS = (struct audit_hooks){substitute, copy_loaded, loaded_remove};
    }
}

MODULE(libraries) = {.start = start};
