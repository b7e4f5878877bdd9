/* Resolves the lists of prefixes at start-up, and matches paths against them. */
#include "runtime/path_filter.h"

#include "cache/chunks.h"
#include "runtime/module.h"
#include "runtime/real.h"
#include "runtime/scratch.h"

#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

/* Resolved, and with no slash at the end: the root is the empty string. */
struct prefixes {
    size_t count;
    char (*paths)[PATH_MAX];
};

static struct prefixes included;
static struct prefixes excluded;

bool path_filter_is_on(void)
{
    return included.count || excluded.count;
}

static bool covers(const struct prefixes *prefixes, const char *path)
{
    for (size_t i = 0; i < prefixes->count; i++) {
        size_t length = strlen(prefixes->paths[i]);
        if (strncmp(path, prefixes->paths[i], length) == 0 &&
            (path[length] == '/' || path[length] == '\0')) {
            return true;
        }
    }
    return false;
}

bool path_filter_admits(const char *path)
{
    return (!included.count || covers(&included, path)) && !covers(&excluded, path);
}

bool path_filter_admits_descriptor(int fd)
{
    static const char deleted[] = " (deleted)";
    char link[32];
    struct text text = TEXT_OVER(link);
    struct scratch scratch;
    if (!scratch_begin(&scratch)) {
        return false;
    }
    text_add(&text, "/proc/thread-self/fd/%d", fd);
    long length = KERNEL(readlinkat, AT_FDCWD, link, scratch.bytes, PATH_MAX);
    bool admitted = false;
    if (length > 0) {
        char *end = scratch.bytes + length;
        *end = '\0';
        if ((size_t)length > strlen(deleted) && strcmp(end - strlen(deleted), deleted) == 0) {
            end[-(long)strlen(deleted)] = '\0';
        }
        admitted = path_filter_admits(scratch.bytes);
    }
    scratch_end(&scratch);
    return admitted;
}

/* Resolves as much of `path` as exists; the rest may be made later. Writes over `path`. */
static bool resolve(char *path, char resolved[PATH_MAX])
{
    size_t length = strlen(path);
    size_t known = length;
    for (;;) {
        char kept = path[known];
        path[known] = '\0';
        bool exists = realpath(known ? path : ".", resolved) != NULL;
        path[known] = kept;
        if (exists) {
            break;
        }
        if (known == 0) {
            return false;
        }
        do {
            known--;
        } while (known > 0 && path[known - 1] != '/');
    }
    size_t used = strcmp(resolved, "/") == 0 ? 0 : strlen(resolved);
    struct text text = text_over(resolved + used, PATH_MAX - used);
    char *position = NULL;
    for (char *name = strtok_r(path + known, "/", &position); name;
         name = strtok_r(NULL, "/", &position)) {
        if (strcmp(name, ".") != 0) {
            text_add(&text, "/%s", name);
        }
    }
    return !text.cut;
}

static bool parse(struct prefixes *prefixes, const char *variable, const char *list,
                  struct text *error)
{
    if (!list) {
        return true;
    }
    size_t room = 2; /* one more than there are colons, and one to work in */
    for (const char *at = list; *at; at++) {
        room += *at == ':';
    }
    prefixes->paths = pages_map(room * PATH_MAX);
    for (list += strspn(list, ":"); *list; list += strspn(list, ":")) {
        size_t length = strcspn(list, ":");
        char *copy = prefixes->paths && length < PATH_MAX ? prefixes->paths[room - 1] : NULL;
        if (copy) {
            *(char *)mempcpy(copy, list, length) = '\0';
        }
        if (!copy || !resolve(copy, prefixes->paths[prefixes->count++])) {
            text_add(error, "%s: cannot resolve ", variable);
            text_add_quoted(error, list, length);
            return false;
        }
        list += length;
    }
    return true;
}

AT_START static bool start(const struct selection *selection, struct text *error)
{
    (void)selection;
    return parse(&included, "SACACHE_PATHS", settings.paths, error) &&
           parse(&excluded, "SACACHE_EXCLUDE", settings.exclude, error);
}

MODULE(filter) = {.start = start};
