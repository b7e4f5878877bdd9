/* Resolves the lists of prefixes at start-up, and matches paths against them. */
#include "runtime/path_filter.h"

#include "cache/chunks.h"
#include "runtime/module.h"
#include "runtime/real_path.h"
#include "runtime/scratch.h"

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
    struct scratch scratch;
    bool removed = false;
    if (!scratch_begin(&scratch)) {
        return false;
    }
    bool admitted = real_path_of_descriptor(fd, scratch.bytes, scratch_size(), &removed) &&
                    path_filter_admits(scratch.bytes);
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

static bool parse(struct prefixes *prefixes, const char *variable, const char *list)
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
            text_add(&start_error, "%s: cannot resolve ", variable);
            text_add_quoted(&start_error, list, length);
            return false;
        }
        list += length;
    }
    return true;
}

AT_START static void start(void)
{
    if (parse(&included, "SACACHE_PATHS", settings.paths)) {
        parse(&excluded, "SACACHE_EXCLUDE", settings.exclude);
    }
}

MODULE(filter) = {.start = start};
