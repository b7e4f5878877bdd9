/* Finds the headers that name a function with grep, and reads them as sacache prototype does. */
#include "analysis/profile/header_prototype.h"

#include "analysis/headers/header.h"
#include "analysis/headers/preprocessor.h"
#include "util/fail.h"
#include "util/shell.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    HEADERS_MAX = 4 /* that are tried for one function: others may only mention it */
};

static _Noreturn void write_declaration(int output, const char *path, const char *folders,
                                        const char *name)
{
    dup2(open("/dev/null", O_WRONLY | O_CLOEXEC), STDERR_FILENO);
    struct excerpted excerpt =
        header_excerpt(header_split(preprocessor_run(path, folders, NULL)), name);
    if (excerpt.function) {
        dprintf(output, "%s%s", excerpt.types, excerpt.function);
    }
    _exit(EXIT_SUCCESS);
}

/* In a child, since a header that does not preprocess ends the process. */
static char *declaration_in(const char *path, const char *folders, const char *name)
{
    int ends[2];
    pid_t child = pipe2(ends, O_CLOEXEC) == 0 ? fork() : -1;
    if (child == 0) {
        write_declaration(ends[1], path, folders, name);
    }
    FILE *input = child > 0 && close(ends[1]) == 0 ? fdopen(ends[0], "r") : NULL;
    if (!input) {
        fail("cannot start the preprocessor: %m");
    }
    char *text = NULL;
    size_t capacity = 0;
    ssize_t length = getdelim(&text, &capacity, '\0', input);
    fclose(input);
    waitpid(child, NULL, 0);
    if (length <= 0) {
        free(text);
        return NULL;
    }
    while (length > 0 && strchr("; ", text[length - 1])) {
        text[--length] = '\0';
    }
    return text;
}

/* Some headers may only be included by another, as lzma/base.h by lzma.h. */
static char *declaration_near(const char *path, const char *folders, const char *name)
{
    char *declaration = declaration_in(path, folders, name);
    const char *slash = strrchr(path, '/');
    char *umbrella = must_format("%.*s.h", slash ? (int)(slash - path) : 0, path);
    if (!declaration && access(umbrella, R_OK) == 0) {
        declaration = declaration_in(umbrella, folders, name);
    }
    free(umbrella);
    return declaration;
}

static void add_folder(char **folders, char *path)
{
    char *real = realpath(path, NULL);
    char *listed = must_format("\n%s\n", *folders ? *folders : "");
    char *wanted = must_format("\n%s\n", real ? real : "");
    if (real && !strstr(listed, wanted)) {
        list_append(folders, "\n", "%s", real);
    }
    free(wanted);
    free(listed);
    free(real);
    free(path);
}

static char *folders_to_search(const struct hot_function *functions, size_t count,
                               const char *given)
{
    char *folders = given ? must_format("%s", given) : NULL;
    for (size_t i = 0; i < count; i++) {
        const char *library = functions[i].library;
        const char *slash = strrchr(library, '/');
        add_folder(&folders,
                   must_format("%.*s/../include", slash ? (int)(slash - library) : 0, library));
    }
    add_folder(&folders, must_format("/usr/local/include"));
    add_folder(&folders, must_format("/usr/include"));
    return folders;
}

/* Its output is a path, a zero byte, a name and a line break for each place. NULL if in vain. */
static FILE *start_grep(const struct hot_function *functions, char **prototypes, size_t count,
                        const char *folders)
{
    char *names = NULL;
    for (size_t i = 0; i < count; i++) {
        if (!prototypes[i]) {
            list_append(&names, "\n", "%s", functions[i].name);
        }
    }
    if (!names || !folders) {
        free(names);
        return NULL;
    }
    char *line = must_format("LC_ALL=C grep -rHowsFZ --include='*.h' 2>/dev/null --");
    char *copy = must_format("%s", folders);
    shell_append(&line, names);
    for (char *rest = copy; rest;) {
        shell_append(&line, strsep(&rest, "\n"));
    }
    FILE *places = popen(line, "re");
    free(copy);
    free(line);
    free(names);
    return places;
}

void header_prototypes_find(const struct hot_function *functions, char **prototypes, size_t count,
                            const char *folders)
{
    char *all_folders = folders_to_search(functions, count, folders);
    FILE *places = start_grep(functions, prototypes, count, all_folders);
    char **last_tried = must_allocate(count, sizeof *last_tried);
    int *tries = must_allocate(count, sizeof *tries);
    char *path = NULL;
    size_t capacity = 0;
    ssize_t length = 0;
    while (places && (length = getline(&path, &capacity, places)) > 0) {
        path[length - 1] = '\0';
        const char *name = (ssize_t)strlen(path) < length - 1 ? path + strlen(path) + 1 : "";
        for (size_t i = 0; i < count; i++) {
            if (!prototypes[i] && strcmp(name, functions[i].name) == 0 && tries[i] < HEADERS_MAX &&
                (!last_tried[i] || strcmp(last_tried[i], path) != 0)) {
                tries[i]++;
                free(last_tried[i]);
                last_tried[i] = must_format("%s", path);
                prototypes[i] = declaration_near(path, all_folders, name);
            }
        }
    }
    if (places) {
        pclose(places);
    }
    free(path);
    free(all_folders);
}
