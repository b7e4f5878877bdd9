/* Chooses between the copy and the real file, and posts a real file to the agent. */
#include "stable/mapping.h"

#include "runtime/module.h"
#include "runtime/real.h"
#include "stable/mapped_files.h"
#include "stable/posts.h"
#include "store/contents/io.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/statfs.h>
#include <sys/statvfs.h>

enum {
    USUAL_FLAGS = MAP_FIXED | MAP_FIXED_NOREPLACE | MAP_POPULATE | MAP_NORESERVE | MAP_NONBLOCK |
                  MAP_DENYWRITE | MAP_LOCKED
};

/* The file's mount may forbid an executable mapping, and the file system says which flags work. */
static bool needs_real_file(int protection, int flags)
{
    int kind = flags & ~USUAL_FLAGS;
    return protection & PROT_EXEC ||
           (kind != MAP_PRIVATE && (kind != MAP_SHARED || protection & PROT_WRITE));
}

static bool store_forbids_execution(void)
{
    static atomic_int flags = -1;
    struct statfs system = {0};
    if (flags < 0 && contents_store() &&
        KERNEL(statfs, store_folder(contents_store()), &system) == 0) {
        flags = (int)(system.f_flags & ST_NOEXEC);
    }
    return flags != 0;
}

/* A private mapping may be made executable later. A small file can be had in a memfd instead. */
static bool shuns_store(int flags, const struct open_file *file)
{
    return flags & MAP_PRIVATE && node_size(&file->node) <= SMALL_FILE_MAX &&
           store_forbids_execution();
}

void mapping_prepare_descriptor(int protection, int flags, int fd)
{
    if (!open_file_is_copy(fd) || flags & MAP_ANONYMOUS) {
        return;
    }
    const struct open_file *file =
        flags & MAP_SHARED || needs_real_file(protection, flags) ? NULL : open_file_current(fd);
    if (!file) {
        open_files_restore(fd);
    } else if (shuns_store(flags, file)) {
        open_files_make_private(fd);
    }
}

/* With the lock, if the call may replace a mapping. */
static long call(const struct mapping *mapping, int fd, bool is_locked)
{
    bool replaces = is_locked && mapping->flags & MAP_FIXED;
    if (replaces) {
        mapped_files_before_unmap((uintptr_t)mapping->address, mapping->length);
    }
    long result = mapping->real(mapping->address, (long)mapping->length, mapping->protection,
                                mapping->flags, fd, mapping->offset);
    if (replaces && result != (long)MAP_FAILED) {
        mapped_files_note_unmapped((uintptr_t)result, mapping->length);
    }
    return result;
}

/* The descriptor itself if it is that, or a new one, or a negative number. */
static int find_copy(const struct mapping *mapping, const struct open_file *file)
{
    struct stat status;
    if (shuns_store(mapping->flags, file) || !mapped_files_may_copy(&file->node)) {
        return -1;
    }
    if (open_file_kind(mapping->fd) == OPEN_COPY && file->identity == file->kept) {
        return mapping->fd;
    }
    return open_file_kind(mapping->fd) == OPEN_REAL && open_files_have_room() &&
                   !memo_should_verify()
               ? store_open(contents_store(), contents_key(&file->contents), O_CLOEXEC, &status)
               : -1;
}

/* Returns 0 if the real file is to be mapped. */
static long map_copy(struct mapping *mapping, const struct open_file *file)
{
    int copy = find_copy(mapping, file);
    bool is_shared = mapping->flags & MAP_SHARED;
    uint64_t name =
        copy >= 0 && is_shared && mapped_files_have_room() ? mapped_files_name_of(copy) : 0;
    long result = copy >= 0 && (name || !is_shared) ? call(mapping, copy, true) : 0;
    if (name && result != (long)MAP_FAILED) {
        mapped_files_add(file, name, (uintptr_t)result, mapping->length);
        mapping->must_follow_changes = true;
    }
    if (copy != mapping->fd) {
        io_close(copy);
    }
    return result;
}

/* On FUSE a size may be a guess, and then no copy would be whole. */
static bool has_true_size(int fd, const struct open_file *file)
{
    return !node_is_foreign(&file->node) ||
           KERNEL(pread64, fd, &(char){0}, 1, node_size(&file->node)) == 0;
}

static bool is_wanted(const struct mapping *mapping, const struct open_file *file)
{
    return open_file_kind(mapping->fd) == OPEN_REAL && mapped_files_may_copy(&file->node) &&
           store_holds(contents_store(), contents_key(&file->contents)) != STORE_WHOLE &&
           has_true_size(mapping->fd, file);
}

/* The real call may wait for the server, so it has the lock only if it must. */
static long map_real(const struct mapping *mapping, const struct open_file *wanted)
{
    bool is_locked = mapping->flags & MAP_FIXED &&
                     mapped_files_overlap((uintptr_t)mapping->address, mapping->length) &&
                     mapped_files_lock();
    long result = call(mapping, mapping->fd, is_locked);
    if (wanted && result != (long)MAP_FAILED && (is_locked = is_locked || mapped_files_lock()) &&
        mapped_files_have_room()) {
        mapped_files_add(wanted, 0, (uintptr_t)result, mapping->length);
    }
    if (is_locked) {
        mapped_files_unlock();
    }
    return result;
}

long mapping_make(struct mapping *mapping)
{
    const struct open_file *file = needs_real_file(mapping->protection, mapping->flags)
                                       ? NULL
                                       : open_file_current(mapping->fd);
    bool is_cached = file && posts_is_worth_copying(&file->node, &file->contents);
    if (is_cached && mapped_files_lock()) {
        long result = map_copy(mapping, file);
        mapped_files_unlock();
        if (result) {
            return result;
        }
    }
    mapping_prepare_descriptor(mapping->protection, mapping->flags, mapping->fd);
    if (!is_cached || !is_wanted(mapping, file)) {
        return map_real(mapping, NULL);
    }
    /* First, as MAP_POPULATE fetches all. A small file is posted when it is unmapped. */
    if (node_size(&file->node) > POST_SMALL_MAX) {
        posts_add(POST_MAPPED, contents_key(&file->contents), &file->node.binding, file->path);
    }
    return map_real(mapping, file);
}
