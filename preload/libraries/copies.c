/*
 * The copies of libraries. Each has no name until it is whole, and never changes afterwards. An
 * empty one stands for a file that must not be loaded from a copy.
 */
#include "libraries/copies.h"

#include "cache/system_call.h"
#include "libraries/image.h"
#include "record/copy_folder.h"
#include "runtime/memo.h"
#include "runtime/module.h"
#include "runtime/real.h"
#include "runtime/real_path.h"
#include "runtime/say.h"
#include "stable/kept_copies.h"
#include "stable/memory_file.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/statfs.h>

enum {
    PARENT_MAX = PATH_MAX - 2 * NAME_MAX,
    SHARE_OF_FREE_SPACE = 2,
    READ_ONLY = O_RDONLY | O_CLOEXEC | O_NOCTTY | O_NONBLOCK,
    VERSION_NAME_SIZE = 33,
};

static char parent[PARENT_MAX];
static char folder_name[COPY_FOLDER_NAME_SIZE];

/* Where a copy belongs: FOLDER/VERSION/NAME. Tools that read /proc/PID/maps go by its last part. */
struct place {
    long folder;
    long ledger;
    char version[VERSION_NAME_SIZE];
    const char *path;
};

bool copies_start(void)
{
    size_t length = strlen(settings.share_dir);
    if (!memo_is_sharing() || length >= sizeof parent) {
        return false;
    }
    memcpy(parent, settings.share_dir, length);
    copy_folder_name(folder_name, COPIES_OF_LIBRARIES, memo_main_table,
                     settings.share == OPTIONS_SHARE_NAMED ? settings.share_name : NULL);
    return true;
}

static void close_if_open(long fd)
{
    if (fd >= 0) {
        KERNEL(close, fd);
    }
}

/* A noexec mount or a security module may forbid it. */
static bool can_execute(long fd)
{
    void *page =
        system_call_address(KERNEL(mmap, NULL, 1, PROT_READ | PROT_EXEC, MAP_PRIVATE, fd, 0));
    return page && KERNEL(munmap, page, 1) == 0;
}

static bool read_all(long fd, char *bytes, size_t size, size_t offset)
{
    for (size_t done = 0; done < size;) {
        long count = KERNEL(pread64, fd, bytes + done, size - done, offset + done);
        if (count <= 0 && count != -EINTR) {
            return false;
        }
        done += count > 0 ? (size_t)count : 0;
    }
    return true;
}

/* A library saves more than a kept copy does, so those give way. */
static bool has_room(long folder, uint64_t size)
{
    struct statfs system = {0};
    while (size > share_spare(memo_main_table) && size < share_usage(memo_main_table).memory / 2 &&
           kept_copies_remove_some()) {
    }
    KERNEL(fstatfs, folder, &system);
    return size <= share_spare(memo_main_table) &&
           (!system.f_blocks ||
            size <= system.f_bavail * (uint64_t)system.f_bsize / SHARE_OF_FREE_SPACE);
}

/* Leaves `file` empty if the library is not one to load from a copy. */
static bool fill(long file, long original, size_t size)
{
    ElfW(Ehdr) header;
    if (size < sizeof header) {
        return true;
    }
    if (!read_all(original, (char *)&header, sizeof header, 0)) {
        return false;
    }
    if (!image_header_is_loadable(&header, size) || !can_execute(original)) {
        return true;
    }
    char *bytes = KERNEL(fallocate, file, 0, 0, size) == 0
                      ? system_call_address(
                            KERNEL(mmap, NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0))
                      : NULL;
    if (!bytes) {
        return false;
    }
    bool whole = read_all(original, bytes, size, 0);
    bool refused = whole && image_names_proc_maps(bytes, size);
    KERNEL(munmap, bytes, size);
    return whole && (!refused || KERNEL(ftruncate, file, 0) == 0);
}

/* Neither a member nor anybody else has changed it since it was looked up. */
static bool is_unchanged(long original, const struct source *source)
{
    static struct source again;
    struct status status;
    return status_of_descriptor((int)original, &status) &&
           status.stamps.size == source->stamps.size &&
           status.stamps.modified == source->stamps.modified &&
           source_find(source->path, &again) == SOURCE_FILE &&
           versions_equal(again.version, source->version);
}

static bool publish(long file, const struct place *place)
{
    KERNEL(mkdirat, place->folder, place->version, S_IRWXU);
    KERNEL(fchmodat, place->folder, place->version, S_IRWXU); /* whatever the umask */
    return KERNEL(fchmod, file, S_IRUSR | S_IXUSR) == 0 &&
           KERNEL(linkat, AT_FDCWD, descriptor_link((int)file).path, AT_FDCWD, place->path,
                  AT_SYMLINK_FOLLOW) == 0;
}

static void write_ledger(const struct place *place, const struct copy_ledger *ledger)
{
    KERNEL(pwrite64, place->ledger, ledger, sizeof *ledger, 0);
}

/* The memory is borrowed first, so a process that is killed can waste room but not exceed it. */
static void make_copy(const struct source *source, const struct place *place)
{
    struct copy_ledger ledger = {0};
    size_t size = (size_t)source->stamps.size;
    if (!memory_file_may_hold(size + sizeof ledger) ||
        KERNEL(faccessat, AT_FDCWD, place->path, F_OK) == 0) {
        return;
    }
    KERNEL(pread64, place->ledger, &ledger, sizeof ledger, 0);
    if (!has_room(place->folder, size)) {
        ledger.refusals++;
        write_ledger(place, &ledger);
        return;
    }
    struct stat status = {0};
    long original = KERNEL(openat, AT_FDCWD, source->path, READ_ONLY);
    long file = KERNEL(openat, place->folder, ".", O_TMPFILE | O_RDWR | O_CLOEXEC, S_IRUSR);
    if (original >= 0 && file >= 0 && fill(file, original, size) &&
        is_unchanged(original, source) && KERNEL(fstat, file, &status) == 0) {
        uint64_t taken = (uint64_t)status.st_blocks * 512;
        share_borrow(memo_main_table, taken);
        if (publish(file, place)) {
            ledger.used += taken;
            write_ledger(place, &ledger);
        } else {
            share_repay(memo_main_table, taken);
        }
    }
    close_if_open(original);
    close_if_open(file);
}

/* Nobody waits. While one process copies, the others load the real file. */
static long make_and_open(const struct source *source, const struct place *place)
{
    if (KERNEL(flock, place->ledger, LOCK_EX | LOCK_NB) == 0) {
        make_copy(source, place);
        KERNEL(flock, place->ledger, LOCK_UN); /* another thread may have forked */
    }
    return KERNEL(openat, AT_FDCWD, place->path, READ_ONLY | O_NOFOLLOW);
}

static bool has_same_bytes(long file, const struct source *source)
{
    static char bytes[2][1 << 16];
    long original = KERNEL(openat, AT_FDCWD, source->path, READ_ONLY);
    size_t size = (size_t)source->stamps.size;
    bool same = original >= 0;
    for (size_t offset = 0; same && offset < size; offset += sizeof *bytes) {
        size_t part = size - offset < sizeof *bytes ? size - offset : sizeof *bytes;
        same = read_all(file, bytes[0], part, offset) &&
               read_all(original, bytes[1], part, offset) && memcmp(bytes[0], bytes[1], part) == 0;
    }
    same = same && !read_all(original, bytes[1], 1, size);
    close_if_open(original);
    if (!same && original != -EMFILE && original != -ENFILE) {
        say("%s differs from its copy, so its folder is not stable; loading the file itself",
            source->path);
    }
    return same;
}

static bool is_usable(long file, const struct source *source, struct copy *copy)
{
    struct status status;
    if (file < 0 || !status_of_descriptor((int)file, &status)) {
        return false;
    }
    copy->stamps = status.stamps;
    return S_ISREG(status.mode) && status.stamps.size > 0 &&
           status.stamps.size == source->stamps.size && can_execute(file) &&
           (!memo_should_verify() || has_same_bytes(file, source));
}

static bool announce_use(long ledger)
{
    struct stat status = {0};
    return KERNEL(utimensat, ledger, NULL, NULL, 0) == 0 && KERNEL(fstat, ledger, &status) == 0 &&
           status.st_nlink > 0;
}

static bool provide_at(struct place *place, const struct source *source, struct copy *copy)
{
    snprintf(place->version, sizeof place->version, "%016" PRIx64 "%016" PRIx64,
             source->version.high, source->version.low);
    int length = snprintf(copy->path, sizeof copy->path, "%s/sacache-%u/%s/%s/%.*s", parent,
                          (unsigned)KERNEL(geteuid), folder_name, place->version, NAME_MAX,
                          strrchr(source->path, '/') + 1);
    if (length < 0 || (size_t)length >= sizeof copy->path) {
        return false;
    }
    long file = KERNEL(openat, AT_FDCWD, place->path, READ_ONLY | O_NOFOLLOW);
    file = file == -ENOENT ? make_and_open(source, place) : file;
    bool usable = is_usable(file, source, copy);
    close_if_open(file);
    return usable && announce_use(place->ledger);
}

bool copies_provide(const struct source *source, struct copy *copy)
{
    /* Checked each time, since the process may have changed its user or its root. */
    struct share_result result;
    int tables = share_open_folder(parent, false, &result);
    if (tables < 0) {
        return false;
    }
    struct place place = {.path = copy->path};
    place.folder = KERNEL(openat, tables, folder_name, READ_ONLY | O_DIRECTORY | O_NOFOLLOW);
    KERNEL(close, tables);
    if (place.folder < 0) {
        return false;
    }
    place.ledger = KERNEL(openat, place.folder, COPY_LEDGER, O_RDWR | O_CLOEXEC | O_NOFOLLOW);
    bool provided = place.ledger >= 0 && provide_at(&place, source, copy);
    close_if_open(place.ledger);
    close_if_open(place.folder);
    return provided;
}
