/* Finds them by comparing what matches their pattern before and after the run. */
#include "cli/run/run_files.h"

#include "util/fail.h"

#include <ctype.h>
#include <glob.h>
#include <libgen.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define ANY_NUMBER "[0-9]*"

static char *to_wildcard(const char *pattern)
{
    char *wildcard = must_allocate(strlen(pattern) + 1, sizeof ANY_NUMBER);
    char *next = wildcard;
    for (const char *at = pattern; *at; at++) {
        if (*at == '%' && *++at != '%') {
            next = stpcpy(next, *at == 'p' ? ANY_NUMBER : "*");
            continue;
        }
        if (isascii(*at) && !isalnum(*at) && !strchr("%+,-./:=@_", *at)) {
            *next++ = '\\';
        }
        *next++ = *at;
    }
    return wildcard;
}

/* Processes that want the same name add ".PID" to it. */
static glob_t match(const char *wildcard)
{
    glob_t found = {0};
    char *suffixed = must_format("%s." ANY_NUMBER, wildcard);
    glob(wildcard, 0, NULL, &found);
    if (wildcard[strlen(wildcard) - 1] != '*' || wildcard[strlen(wildcard) - 2] == '\\') {
        glob(suffixed, GLOB_APPEND, NULL, &found);
    }
    free(suffixed);
    return found;
}

/* A name with %p or %h in it is known only to the process that writes it. */
static char *to_path(const char *pattern)
{
    char *path = must_format("%s", pattern);
    char *next = path;
    for (const char *at = pattern; *at; at++) {
        if (*at == '%' && *++at != '%') {
            free(path);
            return NULL;
        }
        *next++ = *at;
    }
    *next = '\0';
    return path;
}

static void check_writable(const char *pattern, const char *what)
{
    char *file = to_path(pattern);
    char *copy = must_format("%s/", pattern);
    char *folder = to_path(dirname(copy));
    struct stat status;
    if (file && stat(file, &status) == 0 && !S_ISREG(status.st_mode)) {
        fail("cannot write the %s to %s: it is not a regular file", what, file);
    }
    char *inside = folder ? must_format("%s/.", folder) : NULL;
    if (inside && access(inside, W_OK | X_OK) != 0) {
        fail("cannot write the %s in %s: %m", what, folder);
    }
    free(inside);
    free(folder);
    free(copy);
    free(file);
}

struct run_files run_files_expect(const char *pattern, const char *what)
{
    struct run_files files = {0};
    if (!pattern) {
        return files;
    }
    check_writable(pattern, what);
    files.wildcard = to_wildcard(pattern);
    glob_t found = match(files.wildcard);
    files.earlier = must_allocate(found.gl_pathc, sizeof *files.earlier);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        files.earlier_count += lstat(found.gl_pathv[i], &files.earlier[files.earlier_count]) == 0;
    }
    globfree(&found);
    return files;
}

static bool was_there(const struct run_files *files, const struct stat *file)
{
    for (size_t i = 0; i < files->earlier_count; i++) {
        const struct stat *earlier = &files->earlier[i];
        if (earlier->st_ino == file->st_ino && earlier->st_dev == file->st_dev &&
            earlier->st_mtim.tv_sec == file->st_mtim.tv_sec &&
            earlier->st_mtim.tv_nsec == file->st_mtim.tv_nsec) {
            return true;
        }
    }
    return false;
}

void run_files_collect(struct run_files *files)
{
    if (!files->wildcard) {
        return;
    }
    glob_t found = match(files->wildcard);
    files->paths = must_allocate(found.gl_pathc, sizeof *files->paths);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        struct stat file;
        if (lstat(found.gl_pathv[i], &file) == 0 && S_ISREG(file.st_mode) &&
            !was_there(files, &file)) {
            files->paths[files->count++] = must_format("%s", found.gl_pathv[i]);
        }
    }
    globfree(&found);
}

void run_files_release(struct run_files *files)
{
    for (size_t i = 0; i < files->count; i++) {
        free(files->paths[i]);
    }
    free(files->paths);
    free(files->earlier);
    free(files->wildcard);
}
