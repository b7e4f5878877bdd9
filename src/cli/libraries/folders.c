/* Making and removing the folders that hold copies of libraries and files. */
#include "cli/libraries/folders.h"

#include "store/change_counters.h"
#include "util/fail.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <time.h>
#include <unistd.h>

enum {
    GRACE_MICROSECONDS = 50000, /* for a process to open the copy that it was promised */
};

static int open_subfolder(int parent, const char *name)
{
    return openat(parent, name, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
}

static void for_each_entry(int folder, void (*act)(int folder, const char *name, const void *data),
                           const void *data)
{
    DIR *listing = fdopendir(open_subfolder(folder, "."));
    if (!listing) {
        return;
    }
    for (const struct dirent *entry = NULL; (entry = readdir(listing));) {
        if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0) {
            act(folder, entry->d_name, data);
        }
    }
    closedir(listing);
}

static void remove_tree(int parent, const char *name, const void *unused)
{
    int folder = open_subfolder(parent, name);
    if (folder >= 0) {
        for_each_entry(folder, remove_tree, unused);
        close(folder);
    }
    unlinkat(parent, name, folder >= 0 ? AT_REMOVEDIR : 0);
}

static void stop_serving(int folder)
{
    struct stat status;
    struct timespec now;
    int ledger = openat(folder, COPY_LEDGER, O_RDONLY | O_NOFOLLOW | O_CLOEXEC);
    if (ledger < 0) {
        return;
    }
    unlinkat(folder, COPY_LEDGER, 0);
    if (fstat(ledger, &status) == 0 && clock_gettime(CLOCK_REALTIME, &now) == 0) {
        int64_t age = (int64_t)(now.tv_sec - status.st_mtim.tv_sec) * 1000000 +
                      (now.tv_nsec - status.st_mtim.tv_nsec) / 1000;
        if (age < GRACE_MICROSECONDS) {
            usleep((useconds_t)(GRACE_MICROSECONDS - (age > 0 ? age : 0)));
        }
    }
    close(ledger);
}

static bool table_is_gone(const char *parent, const char *name, const char *kind,
                          const char *folder_name)
{
    struct share_result result;
    struct sacache *table = share_open(parent, name, NULL, &result);
    if (!table) {
        return result.problem == SHARE_ABSENT;
    }
    char current[COPY_FOLDER_NAME_SIZE];
    copy_folder_name(current, kind, table, name);
    table_destroy(table);
    return strcmp(current, folder_name) != 0;
}

static void remove_if_abandoned(int tables, const char *name, const void *parent)
{
    if (strncmp(name, CHANGE_COUNTERS_PREFIX, strlen(CHANGE_COUNTERS_PREFIX)) == 0 &&
        faccessat(tables, name + strlen(CHANGE_COUNTERS_PREFIX), F_OK, 0) != 0) {
        change_counters_remove(tables, name);
    }
    bool has_files = strncmp(name, COPIES_OF_FILES, strlen(COPIES_OF_FILES)) == 0;
    const char *kind = has_files ? COPIES_OF_FILES : COPIES_OF_LIBRARIES;
    size_t prefix = strlen(kind);
    int folder = strncmp(name, kind, prefix) == 0 ? open_subfolder(tables, name) : -1;
    if (folder < 0) {
        return;
    }
    const char *dash = strchr(name + prefix, '-');
    if (dash ? table_is_gone(parent, dash + 1, kind, name)
             : flock(folder, LOCK_EX | LOCK_NB) == 0) {
        stop_serving(folder);
        remove_tree(tables, name, NULL);
    }
    close(folder);
}

void copy_folders_sweep(const char *parent)
{
    struct share_result result;
    int tables = share_open_folder(parent, false, &result);
    if (tables >= 0) {
        for_each_entry(tables, remove_if_abandoned, parent);
        close(tables);
    }
}

/* Another launcher may be doing the same, and processes may be counting in it already. */
static bool make_ledger(int folder)
{
    int ledger = openat(folder, COPY_LEDGER, O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0600);
    if (ledger < 0) {
        return false;
    }
    bool made = fchmod(ledger, 0600) == 0;
    close(ledger);
    return made;
}

/* Until we hold the lock, another's sweep may take a new folder for an abandoned one. */
static int make_and_hold(int tables, const char *name)
{
    for (int attempt = 0; attempt < 3; attempt++) {
        if (mkdirat(tables, name, 0700) == 0) {
            (void)!fchmodat(tables, name, 0700, 0); /* whatever the umask */
        } else if (errno != EEXIST) {
            return -1;
        }
        int folder = open_subfolder(tables, name);
        if (folder >= 0 && flock(folder, LOCK_SH | LOCK_NB) == 0 && make_ledger(folder)) {
            return folder;
        }
        int error = errno;
        close(folder);
        usleep(1000);
        errno = error;
    }
    return -1;
}

int copy_folders_open(const char *parent, const struct sacache *table, const char *name)
{
    struct share_result result;
    struct statvfs system;
    int tables = share_open_folder(parent, true, &result);
    if (tables < 0) {
        warn_user("--libraries is off, since no copies can be kept in %s: %s", parent,
                  result.problem == SHARE_UNSAFE ? result.detail : strerror(result.error));
        return -1;
    }
    int folder = -1;
    if (fstatvfs(tables, &system) == 0 && system.f_flag & ST_NOEXEC) {
        warn_user("--libraries is off, since %s is mounted noexec. Give another --share-dir",
                  parent);
    } else {
        char folder_name[COPY_FOLDER_NAME_SIZE];
        copy_folder_name(folder_name, COPIES_OF_LIBRARIES, table, name);
        folder = make_and_hold(tables, folder_name);
        if (folder < 0) {
            warn_user("--libraries is off, since no copies can be kept in %s: %m", parent);
        }
    }
    close(tables);
    return folder;
}

struct copy_ledger copy_folders_read_ledger(int folder)
{
    struct copy_ledger counts = {0};
    int ledger = openat(folder, COPY_LEDGER, O_RDONLY | O_NOFOLLOW | O_CLOEXEC);
    if (ledger >= 0) {
        if (pread(ledger, &counts, sizeof counts, 0) < 0) {
            counts = (struct copy_ledger){0};
        }
        close(ledger);
    }
    return counts;
}
