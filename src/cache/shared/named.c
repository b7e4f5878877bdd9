/* A shared table as a file in memory, which lasts until it is removed or the machine restarts. */
#include "cache/shared/named.h"

#include "cache/system_call.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/magic.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/statfs.h>

enum {
    SHARE_OF_FREE_SPACE = 2, /* the programs themselves may need the rest */
    ATTEMPTS = 4,            /* against others who make and remove the same name */
};

static bool is_ours_alone(const struct stat *status)
{
    return status->st_uid == (uid_t)SYSTEM_CALL(geteuid) &&
           !(status->st_mode & (S_IRWXG | S_IRWXO));
}

/* Elsewhere it could outlast a restart, or be mapped by another machine. */
static bool is_in_memory(long fd)
{
    struct statfs system = {0};
    return SYSTEM_CALL(fstatfs, fd, &system) == 0 && system.f_type == TMPFS_MAGIC;
}

static long open_own_folder(long parent, bool create)
{
    const int flags = O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC;
    char name[32];
    snprintf(name, sizeof name, "sacache-%u", (unsigned)SYSTEM_CALL(geteuid));
    long folder = SYSTEM_CALL(openat, parent, name, flags);
    if (folder != -ENOENT || !create) {
        return folder;
    }
    long made = SYSTEM_CALL(mkdirat, parent, name, S_IRWXU);
    if (made == 0) {
        SYSTEM_CALL(fchmodat, parent, name, S_IRWXU); /* whatever the umask */
    }
    return made == 0 || made == -EEXIST ? SYSTEM_CALL(openat, parent, name, flags) : made;
}

static bool folder_is_usable(long folder, bool create, struct share_result *result)
{
    struct stat status = {0};
    if (folder == -ENOENT && !create) {
        return share_fail(result, SHARE_ABSENT, ENOENT, NULL);
    }
    if (folder == -ELOOP || folder == -ENOTDIR) {
        return share_fail(result, SHARE_UNSAFE, EPERM, "its folder is a link or a file");
    }
    if (folder < 0) {
        return share_fail(result, SHARE_SYSTEM_ERROR, -folder, "open its folder");
    }
    if (SYSTEM_CALL(fstat, folder, &status) != 0 || !is_ours_alone(&status)) {
        return share_fail(result, SHARE_UNSAFE, EPERM,
                          "its folder belongs to another user, or is open to others");
    }
    return true;
}

int share_open_folder(const char *parent, bool create, struct share_result *result)
{
    long above = SYSTEM_CALL(openat, AT_FDCWD, parent, O_PATH | O_DIRECTORY | O_CLOEXEC);
    if (above < 0) {
        share_fail(result, SHARE_SYSTEM_ERROR, -above, "open its folder");
        return -1;
    }
    bool usable = is_in_memory(above) ||
                  share_fail(result, SHARE_UNSAFE, EPERM, "its folder is not on a tmpfs");
    long folder = usable ? open_own_folder(above, create) : -1;
    SYSTEM_CALL(close, above);
    if (usable && folder_is_usable(folder, create, result)) {
        return (int)folder;
    }
    if (folder >= 0) {
        SYSTEM_CALL(close, folder);
    }
    return -1;
}

struct sacache *share_map_file(long file, const struct share_params *params,
                               struct share_result *result)
{
    return share_attach(
        SYSTEM_CALL(mmap, NULL, params->size, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0), params,
        result);
}

/* By read, since touching a page that has no space may raise SIGBUS. */
static bool read_params(long file, const struct share_request *request, struct share_params *params,
                        struct share_result *result)
{
    struct stat status = {0};
    struct share_layout layout;
    if (SYSTEM_CALL(fstat, file, &status) != 0 || !S_ISREG(status.st_mode) || status.st_nlink > 1) {
        return share_fail(result, SHARE_UNSAFE, EPERM, "it is a link, or no regular file");
    }
    if (!is_ours_alone(&status)) {
        return share_fail(result, SHARE_UNSAFE, EPERM,
                          "it belongs to another user, or is open to others");
    }
    SYSTEM_CALL(pread64, file, params, sizeof *params, 0);
    if (!share_accept(params, (uint64_t)status.st_size, request, result)) {
        return false;
    }
    /* One that was cut short and lengthened again has lost its space. */
    return (share_lay_out(params, &layout) &&
            (uint64_t)status.st_blocks * 512 >= layout.set_counters) ||
           share_fail(result, SHARE_DAMAGED, EPROTO, NULL);
}

struct sacache *share_join_file(int folder, const char *name, const struct share_request *request,
                                struct share_result *result)
{
    struct share_params params = {0};
    long file =
        SYSTEM_CALL(openat, folder, name, O_RDWR | O_NOFOLLOW | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
    if (file == -ELOOP || file == -EISDIR) {
        share_fail(result, SHARE_UNSAFE, EPERM, "it is a link, or no regular file");
    } else if (file < 0) {
        share_fail(result, file == -ENOENT ? SHARE_ABSENT : SHARE_SYSTEM_ERROR, -file, "open it");
    }
    if (file < 0) {
        return NULL;
    }
    *result = (struct share_result){0};
    bool usable = read_params(file, request, &params, result) &&
                  (!request || share_is_affordable(params.size, result));
    struct sacache *table = usable ? share_map_file(file, &params, result) : NULL;
    SYSTEM_CALL(close, file);
    return table;
}

/* Past RLIMIT_FSIZE the kernel would send SIGXFSZ. */
uint64_t share_space_in(int folder)
{
    struct statfs system = {0};
    uint64_t file_limit[2] = {UINT64_MAX, UINT64_MAX};
    SYSTEM_CALL(fstatfs, folder, &system);
    SYSTEM_CALL(prlimit64, 0, RLIMIT_FSIZE, NULL, file_limit);
    uint64_t space = system.f_blocks
                         ? system.f_bavail * (uint64_t)system.f_bsize / SHARE_OF_FREE_SPACE
                         : UINT64_MAX;
    return space < file_limit[0] ? space : file_limit[0];
}

long share_fill_file(long file, const struct share_params *params)
{
    struct share_layout layout;
    share_lay_out(params, &layout);
    long status = SYSTEM_CALL(fchmod, file, S_IRUSR | S_IWUSR);
    status = status < 0 ? status : SYSTEM_CALL(ftruncate, file, params->size);
    if (status == 0) {
        do {
            status = SYSTEM_CALL(fallocate, file, 0, 0, layout.set_counters);
        } while (status == -EINTR);
    }
    return status < 0 ? status : SYSTEM_CALL(pwrite64, file, params, sizeof *params, 0);
}

static long link_file(long file, int folder, const char *name)
{
    char path[48];
    snprintf(path, sizeof path, "/proc/self/fd/%ld", file);
    long status = SYSTEM_CALL(linkat, file, "", folder, name, AT_EMPTY_PATH);
    /* Before Linux 6.10 that takes a privilege. */
    return status == -ENOENT ? SYSTEM_CALL(linkat, AT_FDCWD, path, folder, name, AT_SYMLINK_FOLLOW)
                             : status;
}

/* The file has no name until it is whole, so a maker that is killed leaves nothing. */
static struct sacache *publish(int folder, const char *name, const struct share_request *request,
                               struct share_result *result)
{
    struct share_params params;
    if (!share_plan(request, share_space_in(folder), &params, result)) {
        return NULL;
    }
    long file = SYSTEM_CALL(openat, folder, ".", O_TMPFILE | O_RDWR | O_CLOEXEC, S_IRUSR | S_IWUSR);
    long status = file < 0 ? file : share_fill_file(file, &params);
    struct sacache *table = status < 0 ? NULL : share_map_file(file, &params, result);
    if (table && (status = link_file(file, folder, name)) < 0) {
        share_detach(table);
        table = NULL;
    }
    if (status < 0) {
        share_fail(result, status == -ENOSPC ? SHARE_NO_SPACE : SHARE_SYSTEM_ERROR, -status,
                   "make it");
    }
    if (file >= 0) {
        SYSTEM_CALL(close, file);
    }
    return table;
}

static int open_folder_of(const char *parent, const char *name, bool create,
                          struct share_result *result)
{
    if (!share_is_name(name)) {
        share_fail(
            result, SHARE_BAD_REQUEST, EINVAL,
            "a name is up to 64 letters, digits, '.', '_' and '-', and begins with no '.' or '-'");
        return -1;
    }
    return share_open_folder(parent, create, result);
}

struct sacache *share_open(const char *parent, const char *name,
                           const struct share_request *request, struct share_result *result)
{
    int folder = open_folder_of(parent, name, request != NULL, result);
    if (folder < 0) {
        return NULL;
    }
    struct sacache *table = share_join_file(folder, name, request, result);
    for (int attempt = 0;
         !table && request && result->problem == SHARE_ABSENT && attempt < ATTEMPTS; attempt++) {
        table = publish(folder, name, request, result);
        /* Another may have been first, and may have taken the space. */
        struct share_result rival;
        if (!table && ((table = share_join_file(folder, name, request, &rival)) ||
                       rival.problem != SHARE_ABSENT || result->error == EEXIST)) {
            *result = rival;
        }
    }
    SYSTEM_CALL(close, folder);
    return table;
}

bool share_remove(const char *parent, const char *name, struct share_result *result)
{
    int folder = open_folder_of(parent, name, false, result);
    if (folder < 0) {
        return false;
    }
    /* Its members are told first: none may go on trusting it while a successor is in use. */
    struct sacache *table = share_join_file(folder, name, NULL, result);
    if (table) {
        atomic_store(&table->share->header->removed, true);
        share_detach(table);
    }
    long status = SYSTEM_CALL(unlinkat, folder, name, 0);
    SYSTEM_CALL(close, folder);
    return status == 0 || share_fail(result, status == -ENOENT ? SHARE_ABSENT : SHARE_SYSTEM_ERROR,
                                     -status, "remove it");
}
