/* A folder of read-only files, each named after its version, and only once it is whole. */
#include "stable/kept_copies.h"

#include "cache/geometry.h"
#include "record/copy_folder.h"
#include "runtime/lazy.h"
#include "runtime/module.h"
#include "runtime/real.h"
#include "runtime/real_path.h"
#include "stable/memory_file.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

enum {
    FOLDER_MAX = 400,
    NAME_SIZE = 33,
    INODE_SIZE = 1024, /* what the kernel takes for a file and its name */
    UNTOUCHED = 1,     /* the mtime of each, in seconds. A write would move it */
};

LARGE char kept_copies_parent[FOLDER_MAX];
LARGE char kept_copies_folder[FOLDER_MAX];
static size_t folder_length; /* 0 unless copies are kept */
static uint32_t owner;

void kept_copies_start(void)
{
    char name[COPY_FOLDER_NAME_SIZE];
    if (!memo_is_sharing() || settings.share != OPTIONS_SHARE_NAMED) {
        return;
    }
    struct text folder = TEXT_OVER(kept_copies_folder);
    owner = (uint32_t)KERNEL(geteuid);
    copy_folder_name(name, COPIES_OF_FILES, memo_main_table, settings.share_name);
    text_add(&folder, "%s/sacache-%u/%s", settings.share_dir, owner, name);
    /* A relative path would lead elsewhere after a chdir. */
    if (!folder.cut && settings.share_dir[0] == '/') {
        memcpy(kept_copies_parent, settings.share_dir, strlen(settings.share_dir));
        folder_length = folder.length;
    }
}

static void write_name(char to[NAME_SIZE], struct version version)
{
    struct wide_digest name = digest_wide(&version, sizeof version, 0);
    for (int i = 0; i < NAME_SIZE - 1; i++) {
        to[i] = (char)('a' + ((i % 2 ? name.low : name.high) >> i / 2 * 4 & 15));
    }
    to[NAME_SIZE - 1] = '\0';
}

static uint64_t memory_for(uint64_t size)
{
    return geometry_round_up(size, (uint64_t)getpagesize()) + INODE_SIZE;
}

int kept_copies_open(struct version version, size_t size, bool close_on_exec, struct status *status)
{
    char path[FOLDER_MAX + NAME_SIZE];
    if (!folder_length || !size) {
        return -EINVAL;
    }
    write_name(stpcpy(mempcpy(path, kept_copies_folder, folder_length), "/"), version);
    int fd = (int)KERNEL(openat, AT_FDCWD, path, O_RDONLY | (close_on_exec ? O_CLOEXEC : 0));
    if (fd >= 0 && !(status_cached(fd, "", 0, status) && status->owner == owner &&
                     status->mode == (S_IFREG | S_IRUSR) && status->stamps.size == (int64_t)size &&
                     status->stamps.modified == UNTOUCHED * SECOND)) {
        KERNEL(close, fd);
        return -EIO;
    }
    return fd;
}

/* By way of the table's own folder, which is checked each time: the process may have changed. */
static long open_folder(bool create)
{
    const char *name = strrchr(kept_copies_folder, '/') + 1;
    struct share_result result;
    int tables =
        KERNEL(geteuid) == owner ? share_open_folder(kept_copies_parent, false, &result) : -1;
    if (tables < 0) {
        return -1;
    }
    if (create && KERNEL(mkdirat, tables, name, S_IRWXU) == 0) {
        KERNEL(fchmodat, tables, name, S_IRWXU); /* whatever the umask */
    }
    long folder = KERNEL(openat, tables, name, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
    KERNEL(close, tables);
    return folder;
}

static bool remove_copy(long folder, const char *name)
{
    struct status status;
    bool removed =
        status_of_path((int)folder, name, &status) && KERNEL(unlinkat, folder, name, 0) == 0;
    if (removed) {
        share_repay(memo_main_table, memory_for((uint64_t)status.stamps.size));
    }
    return removed;
}

/* The memory is borrowed first, so a process that is killed can waste some but not exceed it. */
static bool publish(long folder, const char *name, const char *bytes, size_t size)
{
    const struct timespec times[] = {{.tv_nsec = UTIME_OMIT}, {.tv_sec = UNTOUCHED}};
    int file = (int)KERNEL(openat, folder, ".", O_TMPFILE | O_WRONLY | O_CLOEXEC, S_IRUSR);
    if (file < 0) {
        return false;
    }
    long linked = -EIO;
    if (KERNEL(write, file, bytes, size) == (long)size && KERNEL(fchmod, file, S_IRUSR) == 0 &&
        KERNEL(utimensat, file, NULL, times, 0) == 0) {
        share_borrow(memo_main_table, memory_for(size));
        linked =
            KERNEL(linkat, AT_FDCWD, descriptor_link(file).path, folder, name, AT_SYMLINK_FOLLOW);
        share_repay(memo_main_table, linked ? memory_for(size) : 0);
    }
    KERNEL(close, file);
    return linked == 0 || linked == -EEXIST;
}

bool kept_copies_add(struct version version, const char *bytes, size_t size)
{
    char name[NAME_SIZE];
    long folder = share_spare(memo_main_table) >= memory_for(size) && memory_file_may_hold(size)
                      ? open_folder(true)
                      : -1;
    if (folder < 0) {
        return false;
    }
    write_name(name, version);
    bool added = publish(folder, name, bytes, size);
    /* `sacache share clear` may have emptied the folder already. */
    if (share_is_removed(memo_main_table)) {
        remove_copy(folder, name);
        KERNEL(unlinkat, AT_FDCWD, kept_copies_folder, AT_REMOVEDIR);
    }
    KERNEL(close, folder);
    return added;
}

bool kept_copies_remove_some(void)
{
    _Alignas(struct dirent64) char entries[1024];
    long folder = folder_length ? open_folder(false) : -1;
    if (folder < 0) {
        return false;
    }
    bool removed = false;
    long size = KERNEL(getdents64, folder, entries, sizeof entries);
    for (long at = 0; at < size; at += ((struct dirent64 *)&entries[at])->d_reclen) {
        const char *name = &entries[at] + offsetof(struct dirent64, d_name);
        removed |= name[0] != '.' && remove_copy(folder, name);
    }
    KERNEL(close, folder);
    return removed;
}

/* What is left may be lent to libraries. While the table is short, no more copies are kept. */
void kept_copies_give_way(void)
{
    static atomic_bool are_gone;
    bool is_short = folder_length && share_is_short(memo_main_table);
    if (is_short ? !are_gone : are_gone) {
        are_gone = is_short && !kept_copies_remove_some();
    }
}
