/* Making a run's store, and removing the stores that nobody can join any more. */
#include "cli/store/folders.h"

#include "store/change_counters.h"
#include "store/contents/inspect.h"
#include "util/fail.h"

#include <dirent.h>
#include <fcntl.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/file.h>
#include <unistd.h>

enum {
    ATTEMPTS = 4,
    NAME_SIZE = sizeof STORE_BESIDE_PREFIX + 17 + SHARE_NAME_MAX,
};

static int open_subfolder(int parent, const char *name)
{
    return openat(parent, name, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
}

/* Until we hold the lock, another's sweep may take a new folder for an abandoned one. */
static int make_and_lock(int tables, const char *name)
{
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        struct stat status;
        if (mkdirat(tables, name, S_IRWXU) == 0) {
            (void)!fchmodat(tables, name, S_IRWXU, 0); /* whatever the umask */
        }
        int folder = open_subfolder(tables, name);
        if (folder < 0) {
            continue;
        }
        if (flock(folder, LOCK_SH | LOCK_NB) == 0 && fstat(folder, &status) == 0 &&
            status.st_nlink) {
            return folder;
        }
        close(folder);
        usleep(1000);
    }
    return -1;
}

struct run_store run_store_create(const char *parent, struct sacache *table, struct text *why)
{
    struct share_result result;
    struct run_store run = {.lock = -1};
    char bytes[NAME_SIZE];
    struct text name = TEXT_OVER(bytes);
    store_name_beside(&name, table, NULL);
    int tables = share_open_folder(parent, true, &result);
    if (tables >= 0) {
        run.lock = make_and_lock(tables, bytes);
        close(tables);
    }
    /* If that failed, so will this, and it can say why. */
    run.store =
        store_attach_beside(parent, NULL, table, &(struct store_request){.create = true}, why);
    if (!run.store) {
        run_store_remove(parent, &run);
    }
    return run;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    (void)remove(path);
    return 0;
}

/* Members may still be running. They add no more, and the paths that they were given last. */
static void remove_store(const char *path)
{
    char ignored[1];
    struct text why = TEXT_OVER(ignored);
    struct store *store = store_attach(path, &(struct store_request){0}, &why);
    if (store) {
        store_retire(store);
        store_detach(store);
    }
    for (int attempt = 0; attempt < ATTEMPTS && access(path, F_OK) == 0; attempt++) {
        nftw(path, remove_entry, 4, FTW_DEPTH | FTW_PHYS | FTW_MOUNT);
    }
}

static bool table_is_gone(const char *parent, const char *name, const char *folder_name)
{
    struct share_result result;
    struct sacache *table = share_open(parent, name, NULL, &result);
    if (!table) {
        return result.problem == SHARE_ABSENT;
    }
    char bytes[NAME_SIZE];
    struct text current = TEXT_OVER(bytes);
    store_name_beside(&current, table, name);
    table_destroy(table);
    return strcmp(bytes, folder_name) != 0;
}

static void remove_if_abandoned(const char *parent, int tables, const char *name)
{
    size_t prefix = strlen(STORE_BESIDE_PREFIX);
    if (strncmp(name, CHANGE_COUNTERS_PREFIX, strlen(CHANGE_COUNTERS_PREFIX)) == 0 &&
        faccessat(tables, name + strlen(CHANGE_COUNTERS_PREFIX), F_OK, 0) != 0) {
        change_counters_remove(tables, name);
    }
    int folder =
        strncmp(name, STORE_BESIDE_PREFIX, prefix) == 0 ? open_subfolder(tables, name) : -1;
    if (folder < 0) {
        return;
    }
    const char *dash = strchr(name + prefix, '-');
    if (dash ? table_is_gone(parent, dash + 1, name) : flock(folder, LOCK_EX | LOCK_NB) == 0) {
        char *path = must_format("%s/sacache-%u/%s", parent, geteuid(), name);
        remove_store(path);
        free(path);
    }
    close(folder);
}

void store_folders_sweep(const char *parent)
{
    struct share_result result;
    int tables = share_open_folder(parent, false, &result);
    DIR *listing = tables < 0 ? NULL : fdopendir(tables);
    if (!listing) {
        return;
    }
    for (const struct dirent *entry = NULL; (entry = readdir(listing));) {
        remove_if_abandoned(parent, tables, entry->d_name);
    }
    closedir(listing);
}

void run_store_remove(const char *parent, struct run_store *run)
{
    store_detach(run->store);
    if (run->lock >= 0) {
        flock(run->lock, LOCK_UN); /* a child that has not called exec shares it */
        close(run->lock);
    }
    *run = (struct run_store){.lock = -1};
    store_folders_sweep(parent);
}
