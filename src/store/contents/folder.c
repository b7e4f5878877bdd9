/* Checking a store's folder: its file system, its owner and its format. */
#include "store/contents/folder.h"

#include "cache/system_call.h"
#include "record/filesystem_kind.h"
#include "store/change_counters.h"
#include "store/contents/io.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/statfs.h>

#define FORMAT_PREFIX "sacache store "
#define FORMAT_LINE FORMAT_PREFIX "1\n"
_Static_assert(STORE_FORMAT == 1, "FORMAT_LINE has it");

enum {
    INODE_ON_DISK = 512, /* with its name */
    INODE_IN_MEMORY = 1024,
};

bool folder_fail(struct text *why, const char *action, long error)
{
    int saved = errno;
    errno = (int)-error;
    text_add(why, "cannot %s: %m", action);
    errno = saved;
    return false;
}

static bool refuse(struct text *why, const char *cause)
{
    text_add(why, "%s", cause);
    return false;
}

static bool is_local(struct store *store, long folder, struct text *why)
{
    struct statfs system = {0};
    SYSTEM_CALL(fstatfs, folder, &system);
    enum filesystem kind = filesystem_of_type((long)system.f_type);
    store->inode_cost = kind == FILESYSTEM_MEMORY ? INODE_IN_MEMORY : INODE_ON_DISK;
    return kind == FILESYSTEM_LOCAL || kind == FILESYSTEM_MEMORY ||
           refuse(why, kind == FILESYSTEM_NFS || kind == FILESYSTEM_CLUSTER
                           ? "it is on a network file system, and must be on a local disk"
                           : "it is on a FUSE, network or unknown file system, and must be on a "
                             "local disk");
}

static bool is_private(long folder, struct text *why)
{
    struct stat status = {0};
    SYSTEM_CALL(fstat, folder, &status);
    if (status.st_uid != (uid_t)SYSTEM_CALL(geteuid)) {
        return refuse(why, "it belongs to another user");
    }
    return !(status.st_mode & (S_IRWXG | S_IRWXO)) ||
           refuse(why, "it is open to other users (chmod 700 it, or name a new folder inside it)");
}

/* As the kernel names it, so that it lasts through a chdir and matches /proc/PID/maps. */
static bool resolve(struct store *store, long folder, const char *path, struct text *why)
{
    char link[48];
    snprintf(link, sizeof link, "/proc/self/fd/%ld", folder);
    long length = SYSTEM_CALL(readlinkat, AT_FDCWD, link, store->folder, sizeof store->folder);
    if (length <= 0 && path[0] != '/') {
        return refuse(why, "its path must be absolute where there is no /proc");
    }
    store->folder_length = length > 0 ? (size_t)length : strlen(path);
    if (store->folder_length >= sizeof store->folder) {
        text_add(why, "its path is longer than %zu bytes", sizeof store->folder - 1);
        return false;
    }
    if (length <= 0) {
        memcpy(store->folder, path, store->folder_length);
    }
    return true;
}

static void note_stranger(void *has_stranger, long folder, const char *name)
{
    static const char ours[][12] = {STORE_FORMAT_FILE, STORE_LEDGER_FILE, STORE_LABELS_FILE,
                                    STORE_TABLE_FILE,  STORE_COPIES,      STORE_AGENT_FILE,
                                    "lost+found"};
    (void)folder;
    for (size_t i = 0; i < sizeof ours / sizeof *ours; i++) {
        if (strcmp(name, ours[i]) == 0) {
            return;
        }
    }
    /* Another release's counters have another number. */
    *(bool *)has_stranger |= strncmp(name, CHANGE_COUNTERS_STEM, strlen(CHANGE_COUNTERS_STEM)) != 0;
}

/* A cleaner or a loss of power may have taken the format from what is a store all the same. */
static bool write_format(struct store *store, long folder, bool create, struct text *why)
{
    bool has_stranger = false;
    uint64_t position = 0;
    while (!has_stranger && io_list(folder, &position, store->scratch[0], STORE_BLOCK,
                                    note_stranger, &has_stranger)) {
    }
    if (has_stranger) {
        return refuse(why, "it is not a store, and has other files in it");
    }
    if (!create && SYSTEM_CALL(faccessat, folder, STORE_COPIES, F_OK) != 0) {
        return refuse(why, "it is not a store");
    }
    long fd = io_may_reach(sizeof FORMAT_LINE)
                  ? member_open(store, STORE_FORMAT_FILE, O_WRONLY | O_CREAT)
                  : -EFBIG;
    long result = fd < 0 ? fd : io_write(fd, FORMAT_LINE, strlen(FORMAT_LINE), 0);
    io_close(fd);
    return result == 0 || folder_fail(why, "write to it", result);
}

static bool has_our_format(struct store *store, long folder, bool create, struct text *why)
{
    char line[32] = "";
    long fd = member_open(store, STORE_FORMAT_FILE, O_RDONLY);
    io_read(fd, line, sizeof line - 1, 0);
    io_close(fd);
    if (fd < 0 && fd != -ENOENT) {
        return folder_fail(why, "read its format", fd);
    }
    if (strncmp(line, FORMAT_LINE, strlen(FORMAT_LINE)) == 0) {
        return true;
    }
    const char *number = line + strlen(FORMAT_PREFIX);
    size_t digits = strspn(number, "0123456789");
    if (strncmp(line, FORMAT_PREFIX, strlen(FORMAT_PREFIX)) == 0 && digits &&
        number[digits] == '\n') {
        text_add(why, "it has format %.*s, and this release knows only format %d", (int)digits,
                 number, STORE_FORMAT);
        return false;
    }
    return write_format(store, folder, create, why);
}

int folder_open(struct store *store, const char *path, bool create, struct text *why)
{
    const int flags = O_RDONLY | O_DIRECTORY | O_CLOEXEC;
    long folder = SYSTEM_CALL(openat, AT_FDCWD, path, flags);
    long made = -EEXIST;
    if (folder == -ENOENT && create) {
        made = SYSTEM_CALL(mkdirat, AT_FDCWD, path, S_IRWXU);
        if (made == 0) {
            SYSTEM_CALL(fchmodat, AT_FDCWD, path, S_IRWXU); /* whatever the umask */
        }
        folder = made == 0 || made == -EEXIST ? SYSTEM_CALL(openat, AT_FDCWD, path, flags) : made;
    }
    if (folder < 0) {
        struct stat status = {0};
        if (folder == -EACCES && SYSTEM_CALL(newfstatat, AT_FDCWD, path, &status, 0) == 0 &&
            status.st_uid != (uid_t)SYSTEM_CALL(geteuid)) {
            refuse(why, "it belongs to another user");
        } else {
            folder_fail(why, folder == made ? "make it" : "open it", folder);
        }
        return -1;
    }
    if (is_local(store, folder, why) && is_private(folder, why) &&
        resolve(store, folder, path, why) && has_our_format(store, folder, create, why)) {
        return (int)folder;
    }
    io_close(folder);
    if (made == 0) {
        SYSTEM_CALL(unlinkat, AT_FDCWD, path, AT_REMOVEDIR);
    }
    return -1;
}
