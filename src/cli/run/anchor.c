#include "cli/run/anchor.h"

#include "cli/fail.h"
#include "cli/run/environment.h"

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

char *anchor_literal_pattern(const char *path)
{
    char *pattern = must_allocate(strlen(path) + 1, 2);
    for (char *next = pattern; *path; path++) {
        next = *path == '%' ? stpcpy(next, "%%") : mempcpy(next, path, 1);
    }
    return pattern;
}

static void anchor_pattern(const char *variable, const char *pattern)
{
    if (pattern && pattern[0] != '/') {
        char *folder = current_folder(variable, "");
        char *literal = anchor_literal_pattern(folder);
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

static void anchor_list(const char *variable, const char *list, const char *separators,
                        find_relative *find)
{
    char *anchored = must_format("%s", list ? list : "");
    bool changed = false;
    for (size_t at = 0; anchored[at]; at += strspn(anchored + at, separators)) {
        ptrdiff_t offset = find(anchored + at, strcspn(anchored + at, separators));
        if (offset >= 0) {
            char *folder = current_folder(variable, separators);
            char *before = anchored;
            at += (size_t)offset;
            anchored = must_format("%.*s%s/%s", (int)at, before, folder, before + at);
            changed = true;
            free(before);
            free(folder);
        }
        at += strcspn(anchored + at, separators);
    }
    if (changed) {
        environment_set(variable, anchored);
    } else {
        free(anchored);
    }
}

void anchor_settings(struct options *options)
{
    anchor_pattern("SACACHE_LOG", options->log);
    anchor_pattern("SACACHE_TRACE", options->trace);
    anchor_list("SACACHE_PATHS", options->paths, ":", relative_prefix);
    anchor_list("SACACHE_EXCLUDE", options->exclude, ":", relative_prefix);
    anchor_list("SACACHE_FUNCTIONS", options->functions, ";\n", relative_file);
    *options = environment_read();
}
