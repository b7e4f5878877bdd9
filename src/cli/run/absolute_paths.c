/* Putting the current folder before each relative path in the settings. */
#include "cli/run/absolute_paths.h"

#include "cli/run/environment.h"
#include "util/fail.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Asked for only when a path is relative: a run may start in a folder that is gone. */
static char *current_folder(const char *variable, const char *separators)
{
    char *folder = getcwd(NULL, 0);
    if (!folder) {
        fail("%s has a relative path, but the current folder is unknown: %m", variable);
    }
    if (strpbrk(folder, separators)) {
        fail_usage("%s has a relative path, but the name of the current folder, %s, would split "
                   "the list",
                   variable, folder);
    }
    if (strcmp(folder, "/") == 0) {
        folder[0] = '\0';
    }
    return folder;
}

char *absolute_paths_literal_pattern(const char *path)
{
    char *pattern = must_allocate(strlen(path) + 1, 2);
    for (char *next = pattern; *path; path++) {
        next = *path == '%' ? stpcpy(next, "%%") : mempcpy(next, path, 1);
    }
    return pattern;
}

static void make_pattern_absolute(const char *variable, const char *pattern)
{
    if (pattern && pattern[0] != '/') {
        char *folder = current_folder(variable, "");
        char *literal = absolute_paths_literal_pattern(folder);
        environment_set(variable, must_format("%s/%s", literal, pattern));
        free(literal);
        free(folder);
    }
}

/* Returns the offset at which an item of a list holds a relative path, or -1. */
typedef ptrdiff_t find_relative(const char *item, size_t length);

static ptrdiff_t relative_prefix(const char *item, size_t length)
{
    size_t start = strspn(item, " \t");
    return start < length && item[start] != '/' ? (ptrdiff_t)start : -1;
}

/* The list has been parsed, so an '@' that names no file is inside a comment. */
static ptrdiff_t relative_file(const char *item, size_t length)
{
    size_t start = strspn(item, " \t\r");
    if (item[start] != '@') {
        return -1;
    }
    start += 1 + strspn(item + start + 1, " \t");
    while (length > start && strchr(" \t\r", item[length - 1])) {
        length--;
    }
    char *path = must_format("%.*s", (int)(length - start), item + start);
    bool relative = path[0] != '/' && access(path, F_OK) == 0;
    free(path);
    return relative ? (ptrdiff_t)start : -1;
}

static void make_list_absolute(const char *variable, const char *list, const char *separators,
                               find_relative *find)
{
    char *absolute = must_format("%s", list ? list : "");
    bool changed = false;
    for (size_t at = 0; absolute[at]; at += strspn(absolute + at, separators)) {
        ptrdiff_t offset = find(absolute + at, strcspn(absolute + at, separators));
        if (offset >= 0) {
            char *folder = current_folder(variable, separators);
            char *before = absolute;
            at += (size_t)offset;
            absolute = must_format("%.*s%s/%s", (int)at, before, folder, before + at);
            changed = true;
            free(before);
            free(folder);
        }
        at += strcspn(absolute + at, separators);
    }
    if (changed) {
        environment_set(variable, absolute);
    } else {
        free(absolute);
    }
}

void absolute_paths_in_settings(struct options *options)
{
    make_pattern_absolute("SACACHE_LOG", options->log);
    make_pattern_absolute("SACACHE_TRACE", options->trace);
    make_list_absolute("SACACHE_STORE", options->store, "", relative_prefix);
    make_list_absolute("SACACHE_PATHS", options->paths, ":", relative_prefix);
    make_list_absolute("SACACHE_STABLE", options->stable, ":", relative_prefix);
    make_list_absolute("SACACHE_EXCLUDE", options->exclude, ":", relative_prefix);
    make_list_absolute("SACACHE_FUNCTIONS", options->functions, ";\n", relative_file);
    *options = environment_read();
}
