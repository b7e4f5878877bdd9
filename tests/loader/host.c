/*
 * Takes the steps in its arguments, and prints all that a program can learn from the dynamic
 * linker. Each step is a word and one operand; see `steps`.
 */
#include "../support/steps.h"

#include <dirent.h>
#include <dlfcn.h>
#include <err.h>
#include <limits.h>
#include <link.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    HANDLES_MAX = 64
};

static void *handles[HANDLES_MAX];
static int handle_count;
static void *last;

static void print_search_path(void *handle)
{
    Dl_serinfo size;
    dlinfo(handle, RTLD_DI_SERINFOSIZE, &size);
    if (size.dls_cnt == 0) {
        return;
    }
    Dl_serinfo *search = malloc(size.dls_size);
    if (!search) {
        err(1, "malloc");
    }
    *search = size;
    dlinfo(handle, RTLD_DI_SERINFO, search);
    printf("  searches first %s\n", search->dls_serpath[0].dls_name);
    free(search);
}

static void describe(void *handle)
{
    if (!handle) {
        const char *error = dlerror();
        printf("failed: %s\n", error ? error : "no error");
        return;
    }
    int number = 0;
    while (number < handle_count && handles[number] != handle) {
        number++;
    }
    if (number == handle_count && handle_count < HANDLES_MAX) {
        handles[handle_count++] = handle;
    }
    last = handle;

    char origin[PATH_MAX];
    struct link_map *map = NULL;
    Dl_info info = {0};
    int (*value)(void) = (int (*)(void))dlsym(handle, "value");
    dlinfo(handle, RTLD_DI_LINKMAP, (void *)&map);
    dlinfo(handle, RTLD_DI_ORIGIN, origin);
    dladdr((void *)value, &info);
    printf("object %d value %d name %s origin %s dladdr %s\n", number, value(), map->l_name, origin,
           info.dli_fname);
    print_search_path(handle);
    if (!dlsym(handle, "absent")) {
        printf("  %s\n", dlerror());
    }
}

static void step_open(const char *name)
{
    describe(dlopen(name, RTLD_NOW));
}

static void step_lazy(const char *name)
{
    printf("lazily %s\n", dlopen(name, RTLD_LAZY) ? "loaded" : dlerror());
}

static void step_probe(const char *name)
{
    describe(dlopen(name, RTLD_NOW | RTLD_NOLOAD));
}

static void step_namespace(const char *name)
{
    void *handle = dlmopen(LM_ID_NEWLM, name, RTLD_NOW);
    printf("in a namespace %s\n", handle && handle != last ? "anew" : "not");
}

static void step_nested(const char *name)
{
    void *handle = NULL;
    ((void (*)(const char *, void **))dlsym(last, "load"))(name, &handle);
    describe(handle);
}

static void step_close(const char *unused)
{
    (void)unused;
    dlclose(last);
    handle_count = 0; /* the address may come again */
}

static int print_object(struct dl_phdr_info *info, size_t size, void *folder)
{
    (void)size;
    if (strstr(info->dlpi_name, folder) || strstr(info->dlpi_name, ".store-")) {
        printf("listed %s\n", info->dlpi_name);
    }
    return 0;
}

static void step_list(const char *folder)
{
    dl_iterate_phdr(print_object, (void *)folder);
}

static void step_descriptors(const char *unused)
{
    (void)unused;
    DIR *listing = opendir("/proc/self/fd");
    if (!listing) {
        err(1, "/proc/self/fd");
    }
    for (const struct dirent *entry = NULL; (entry = readdir(listing));) {
        printf("descriptor %s\n", entry->d_name);
    }
    closedir(listing);
}

/* Writes the paths of the mapped copies to the file. */
static void step_copies(const char *path)
{
    char line[2 * PATH_MAX];
    FILE *maps = fopen("/proc/self/maps", "r");
    FILE *output = fopen(path, "w");
    if (!maps || !output) {
        err(1, "%s", path);
    }
    while (fgets(line, sizeof line, maps)) {
        if (strstr(line, " r-xp ") && strstr(line, ".names/")) {
            fputs(strchr(line, '/'), output);
        }
    }
    fclose(maps);
    fclose(output);
}

/* Takes the path from the file, as a tool that reads /proc/self/maps would. */
static void step_probe_listed(const char *path)
{
    char line[PATH_MAX] = "";
    FILE *list = fopen(path, "r");
    if (!list || !fgets(line, sizeof line, list)) {
        err(1, "%s", path);
    }
    fclose(list);
    line[strcspn(line, "\n")] = '\0';
    step_probe(line);
}

static void step_shell(const char *command)
{
    fflush(stdout);
    if (system(command) != 0) { /* NOLINT(cert-env33-c) */
        errx(1, "%s failed", command);
    }
}

static void step_chdir(const char *folder)
{
    if (chdir(folder) != 0) {
        err(1, "%s", folder);
    }
}

static const struct step steps[] = {
    {"open", step_open},     {"lazy", step_lazy},
    {"probe", step_probe},   {"probe-listed", step_probe_listed},
    {"nested", step_nested}, {"namespace", step_namespace},
    {"close", step_close},   {"descriptors", step_descriptors},
    {"list", step_list},     {"copies", step_copies},
    {"shell", step_shell},   {"chdir", step_chdir},
};

int main(int count, char **arguments)
{
    take_steps(steps, sizeof steps / sizeof *steps, count, arguments);
    return 0;
}
