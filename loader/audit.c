/*
 * The audit module of `sacache run --libraries`. It lets libsacache.so name a copy for the dynamic
 * linker to open, and sees to it that the object still gets the real file's name.
 *
 * It is linked with nothing, so its namespace needs no second libc, and it has no hook for symbols
 * or calls, so binding stays as it was. The dynamic linker calls it under its own lock.
 */
#include "bare_strings.h"
#include "record/audit_hooks.h"
#include "runtime/symbols.h"
#include "static_tls.h"

#include <linux/limits.h>

#define EXPORTED __attribute__((visibility("default")))

enum {
    VERSION_OF_GLIBC_2_35 = 2,
    OBJECTS_MAX = 1 << 14,
    NOT_A_SLASH = '|',
};

static struct loaded_object objects[OBJECTS_MAX];
static size_t object_count;
static bool lost_count; /* an object is missing from that list */

static bool has_started;        /* the program's own libraries are loaded and relocated */
static bool search_has_folders; /* any search, whoever asks, will have a candidate */
static const struct audit_hooks *hooks;

/* The request in hand, which begins with LA_SER_ORIG. */
static struct {
    unsigned stage;
    bool opens_copy;
    bool is_disguised;
    const char *path; /* the real one, if disguised */
    const char *copy; /* until it has been tried */
} request;
static char disguise[PATH_MAX];

static const struct link_map *map_of(const uintptr_t *cookie)
{
    return (const struct link_map *)*cookie;
}

EXPORTED unsigned la_version(unsigned version)
{
    if (version < VERSION_OF_GLIBC_2_35) {
        static_tls_restart_unaudited();
        return 0;
    }
    return VERSION_OF_GLIBC_2_35;
}

EXPORTED void la_activity(uintptr_t *cookie, unsigned flag)
{
    if (flag != LA_ACT_CONSISTENT || has_started || *map_of(cookie)->l_name) {
        return;
    }
    has_started = true;
    for (size_t i = 0; !hooks && i < object_count; i++) {
        if (string_ends_with(objects[i].map->l_name, "libsacache.so")) {
            hooks = symbols_address(objects[i].map, AUDIT_HOOKS_NAME);
        }
    }
}

/* glibc keeps the cookie just after the link map, except that of the dynamic linker itself. */
static size_t size_of_map(const struct link_map *map, const uintptr_t *cookie)
{
    size_t distance = (uintptr_t)cookie - (uintptr_t)map;
    return distance < 4096 ? distance : 0;
}

EXPORTED unsigned la_objopen(struct link_map *map, Lmid_t lmid, uintptr_t *cookie)
{
    (void)lmid;
    if (!has_started) {
        static_tls_count(map);
        search_has_folders |=
            (request.stage & (LA_SER_LIBPATH | LA_SER_CONFIG | LA_SER_DEFAULT)) != 0;
    }
    if (object_count == OBJECTS_MAX) {
        lost_count = true;
    } else {
        struct loaded_object *object = &objects[object_count++];
        *object = (struct loaded_object){map, size_of_map(map, cookie), request.opens_copy};
        if (object->is_copy) {
            hooks->copy_loaded(object);
        }
    }
    request.opens_copy = false;
    request.is_disguised = false;
    return 0;
}

EXPORTED unsigned la_objclose(uintptr_t *cookie)
{
    for (size_t i = object_count; i-- > 0;) {
        if (objects[i].map == map_of(cookie)) {
            if (objects[i].is_copy) {
                hooks->copy_unloaded(&objects[i]);
            }
            objects[i] = objects[--object_count];
            break;
        }
    }
    return 0;
}

static const char *ask(struct audit_request question)
{
    question.objects = objects;
    question.object_count = object_count;
    question.may_use_copy &= !lost_count && object_count < OBJECTS_MAX;
    const char *answer = hooks->substitute(&question);
    request.opens_copy = question.may_use_copy && answer && *answer;
    return question.may_use_copy ? answer : NULL;
}

static bool skips_default_folders(const struct link_map *map)
{
    for (const ElfW(Dyn) *entry = map->l_ld; entry && entry->d_tag != DT_NULL; entry++) {
        if (entry->d_tag == DT_FLAGS_1) {
            return entry->d_un.d_val & DF_1_NODEFLIB;
        }
    }
    return false;
}

/*
 * For a name with a slash, whatever we answer becomes the object's name, and so its $ORIGIN. But in
 * a search glibc opens our answer and names the object after its own candidate. So we start a
 * search, by answering with the slashes hidden, and put the real path in its first candidate.
 */
static const char *begin_with_path(const char *path, const struct link_map *requester)
{
    size_t length = string_length(path);
    bool has_tokens = string_find(path, '$') != NULL;
    bool will_search = search_has_folders && !skips_default_folders(requester);
    request.copy = ask((struct audit_request){
        .path = path,
        .has_tokens = has_tokens,
        .may_use_copy = will_search && !has_tokens && length < sizeof disguise,
    });
    if (!request.copy) {
        return path;
    }
    for (size_t i = 0; i <= length; i++) {
        disguise[i] = (char)(path[i] == '/' ? NOT_A_SLASH : path[i]);
    }
    request.path = path;
    request.is_disguised = true;
    return disguise;
}

/* The candidate is a folder and the disguise, in a buffer on glibc's stack. */
static const char *drop_disguise(char *candidate)
{
    const char *copy = request.copy;
    string_copy(candidate, request.path);
    string_copy(disguise, request.path); /* for the object's list of names, and for dlerror */
    request.copy = NULL;
    request.opens_copy = copy != NULL;
    return copy ? copy : request.path;
}

EXPORTED char *la_objsearch(const char *name, uintptr_t *cookie, unsigned flag)
{
    request.stage = flag;
    request.opens_copy = false;
    request.is_disguised &= flag != LA_SER_ORIG;
    if (!hooks || !hooks->substitute) {
        return (char *)name;
    }
    const char *answer = NULL;
    if (request.is_disguised) {
        answer = string_ends_with(name, disguise) ? drop_disguise((char *)name) : NULL;
    } else if (flag != LA_SER_ORIG) {
        answer = ask(
            (struct audit_request){.path = name, .may_use_copy = true, .may_say_missing = true});
    } else if (string_find(name, '/')) {
        answer = begin_with_path(name, map_of(cookie));
    }
    return (char *)(answer ? answer : name);
}
