/*
 * A range here only says where to take care. A program may split, move or end a mapping past libc,
 * so /proc/self/maps has the last word on what is replaced or read.
 */
#include "stable/mapped_files.h"

#include "cache/bounds.h"
#include "cache/geometry.h"
#include "cache/system_call.h"
#include "runtime/forks.h"
#include "runtime/lazy.h"
#include "runtime/module.h"
#include "runtime/real.h"
#include "runtime/real_path.h"
#include "runtime/signal_mask.h"
#include "stable/handover.h"
#include "stable/posts.h"
#include "stable/reopen.h"
#include "store/contents/io.h"
#include "store/copying/process_maps.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

enum {
    MAPPED_FILES_MAX = 4096,
    NAP = 100000, /* nanoseconds */
};

struct mapped_file {
    uint64_t copy_name; /* 0 for the real file */
    struct open_file file;
};

/* The ranges are read with no lock. One that ends at 0 is free. */
struct mapped_table {
    struct {
        _Atomic uintptr_t start;
        _Atomic uintptr_t end;
    } ranges[MAPPED_FILES_MAX];
    struct mapped_file files[MAPPED_FILES_MAX];
};

HOT _Atomic unsigned mapped_files_end;
static _Atomic(void *) pages;
static _Atomic long owner; /* the thread that has the lock */
static uint64_t owners_mask;
static _Atomic uint64_t followed; /* one more than the counters' `latest` at the last check */
static _Atomic uint64_t locked;   /* a filter of the files on which it has tried a lock */

static struct mapped_table *table(void)
{
    return pages;
}

/* The owner has signals blocked and cannot be cancelled, so the wait ends. */
bool mapped_files_lock(void)
{
    long self = KERNEL(gettid);
    if (owner == self || forks_memory_is_borrowed() ||
        !lazy_pages(&pages, sizeof(struct mapped_table))) {
        return false;
    }
    uint64_t mask = signals_block();
    while (!atomic_compare_exchange_weak(&owner, &(long){0}, self)) {
        signals_restore(mask);
        clock_nap(NAP);
        signals_block();
    }
    owners_mask = mask;
    return true;
}

void mapped_files_unlock(void)
{
    uint64_t mask = owners_mask;
    owner = 0;
    signals_restore(mask);
}

static uintptr_t end_of(uintptr_t start, size_t length)
{
    return start + geometry_round_up(length, (uint64_t)getpagesize());
}

static bool overlaps(unsigned index, uintptr_t start, uintptr_t end)
{
    return table()->ranges[index].end > start && table()->ranges[index].start < end;
}

static bool lies_within(unsigned index, uintptr_t start, uintptr_t end)
{
    return table()->ranges[index].start >= start && table()->ranges[index].end <= end;
}

bool mapped_files_overlap(uintptr_t start, size_t length)
{
    uintptr_t end = end_of(start, length);
    for (unsigned index = 0; index < mapped_files_end; index++) {
        if (overlaps(index, start, end)) {
            return true;
        }
    }
    return false;
}

static bool is_used(unsigned index)
{
    return table()->ranges[index].end != 0;
}

static unsigned first_free(void)
{
    unsigned index = 0;
    while (index < mapped_files_end && is_used(index)) {
        index++;
    }
    return index;
}

static void forget(unsigned index)
{
    table()->ranges[index].end = 0;
    while (mapped_files_end && !is_used(mapped_files_end - 1)) {
        mapped_files_end--;
    }
}

bool mapped_files_have_room(void)
{
    return mapped_files_end < MAPPED_FILES_MAX || first_free() < MAPPED_FILES_MAX;
}

/* The store names a copy after its version. btrfs and overlayfs show another device than stat. */
static uint64_t name_of(const char *path)
{
    const char *name = strrchr(path, '/');
    return name ? digest(name, strcspn(name, " "), 0) | 1 : 0;
}

uint64_t mapped_files_name_of(int copy)
{
    char path[STORE_PATH_MAX] = "";
    long length = KERNEL(readlinkat, AT_FDCWD, descriptor_link(copy).path, path, sizeof path - 1);
    return length > 0 && length < (long)sizeof path - 1 ? name_of(path) : 0;
}

void mapped_files_add(const struct open_file *file, uint64_t copy_name, uintptr_t start,
                      size_t length)
{
    unsigned index = first_free();
    table()->files[index].copy_name = copy_name;
    memcpy(&table()->files[index].file, file, offsetof(struct open_file, path));
    memcpy(table()->files[index].file.path, file->path, strlen(file->path) + 1);
    table()->ranges[index].start = start;
    table()->ranges[index].end = end_of(start, length);
    ATOMIC_RAISE(mapped_files_end, index + 1)
    if (!copy_name) {
        handover_start();
    } else if (!node_is_current(&file->node)) {
        followed = 0;
    }
}

static bool is_current(struct open_file *file)
{
    return node_is_current(&file->node) || open_file_passes_check(file);
}

/* Whether it has another mapping of the same real file. */
static bool has_sibling(unsigned index)
{
    const struct mapped_file *files = table()->files;
    for (unsigned other = 0; other < mapped_files_end; other++) {
        if (other != index && is_used(other) && !files[other].copy_name &&
            versions_equal(files[other].file.contents.version,
                           files[index].file.contents.version)) {
            return true;
        }
    }
    return false;
}

static void save_pages(unsigned index, uintptr_t start, uintptr_t end)
{
    struct open_file *file = &table()->files[index].file;
    struct store_key key = contents_key(&file->contents);
    if (table()->files[index].copy_name || store_holds(contents_store(), key) == STORE_WHOLE) {
        return;
    }
    struct backlog *backlog = posts_backlog();
    if (!(backlog && backlog_is_watched(backlog, key)) && open_files_have_room() &&
        is_current(file)) {
        handover_pages(file, larger(start, table()->ranges[index].start),
                       smaller(end, table()->ranges[index].end));
    }
}

/* Only after the handover: on FUSE the agent's open would drop the pages. */
static void let_go(unsigned index)
{
    const struct mapped_file *mapped = &table()->files[index];
    struct backlog *backlog = mapped->copy_name || has_sibling(index) ? NULL : posts_backlog();
    if (backlog && node_size(&mapped->file.node) <= POST_SMALL_MAX) {
        posts_add_if_small(&mapped->file);
    } else if (backlog) {
        backlog_release(backlog, contents_key(&mapped->file.contents));
    }
    forget(index);
}

void mapped_files_before_unmap(uintptr_t start, size_t length)
{
    for (unsigned index = 0; index < mapped_files_end; index++) {
        if (overlaps(index, start, end_of(start, length))) {
            save_pages(index, start, end_of(start, length));
        }
    }
}

void mapped_files_note_unmapped(uintptr_t start, size_t length)
{
    uintptr_t end = end_of(start, length);
    for (unsigned index = 0; index < mapped_files_end; index++) {
        if (!overlaps(index, start, end)) {
            continue;
        }
        if (lies_within(index, start, end)) {
            let_go(index);
        } else if (table()->ranges[index].start >= start) {
            table()->ranges[index].start = end;
        } else if (table()->ranges[index].end <= end) {
            table()->ranges[index].end = start;
        }
    }
}

/* A length of 0 makes a second mapping. */
void mapped_files_note_moved(uintptr_t start, size_t length, uintptr_t to, size_t new_length)
{
    for (unsigned index = 0; index < mapped_files_end; index++) {
        if (overlaps(index, start, end_of(start, larger(length, 1)))) {
            bool all = lies_within(index, start, end_of(start, length));
            table()->ranges[index].start = smaller(to, all ? to : table()->ranges[index].start);
            table()->ranges[index].end =
                larger(end_of(to, new_length), all ? 0 : table()->ranges[index].end);
        }
    }
}

struct replacement {
    uint64_t copy_name;
    long real;
    bool has_failed;
};

/* By way of another address, since a MAP_FIXED that fails may leave a hole. */
static void replace_range(const struct mapped_range *range, void *context)
{
    struct replacement *replacement = context;
    size_t length = range->end - range->start;
    if (!range->is_shared || name_of(range->path) != replacement->copy_name) {
        return;
    }
    long result =
        KERNEL(mmap, NULL, length, range->protection, MAP_SHARED, replacement->real, range->offset);
    void *real = system_call_address(result);
    if (real &&
        !system_call_address(result = KERNEL(mremap, real, length, length,
                                             MREMAP_MAYMOVE | MREMAP_FIXED, range->start))) {
        KERNEL(munmap, real, length);
    }
    replacement->has_failed |= result == -ENOMEM;
}

/* False if it is worth another try. A file that its path no longer leads to keeps its old bytes. */
static bool restore(unsigned index)
{
    struct mapped_file *mapped = &table()->files[index];
    struct stat status;
    int copy =
        store_open(contents_store(), contents_key(&mapped->file.contents), O_CLOEXEC, &status);
    struct replacement replacement = {mapped->copy_name, reopen_original(&mapped->file, copy),
                                      false};
    io_close(copy);
    bool is_done =
        replacement.real >= 0
            ? process_maps_visit(0, replace_range, &replacement) && !replacement.has_failed
            : replacement.real == -ENOENT || replacement.real == -EACCES;
    io_close(replacement.real);
    for (unsigned other = 0; is_done && other < mapped_files_end; other++) {
        if (is_used(other) && table()->files[other].copy_name == replacement.copy_name) {
            forget(other);
        }
    }
    return is_done;
}

static bool is_copy(unsigned index)
{
    return is_used(index) && table()->files[index].copy_name;
}

void mapped_files_follow_changes(void)
{
    if (!mapped_files_any() || followed == trust.counters->latest + 1 || !mapped_files_lock()) {
        return;
    }
    uint64_t latest = trust.counters->latest;
    bool is_done = true;
    for (unsigned index = 0; index < mapped_files_end; index++) {
        if (is_copy(index) && !is_current(&table()->files[index].file)) {
            is_done &= restore(index);
        }
    }
    followed = is_done ? latest + 1 : 0;
    mapped_files_unlock();
}

/* On FUSE an inode number may have changed, so a file is also known by its size and time. */
static uint64_t likeness_of(const struct status *status)
{
    const struct stamps *stamps = &status->stamps;
    return hash_of_hard_links(stamps->device, stamps->size, stamps->modified);
}

static bool may_be_of(unsigned index, const struct status *status)
{
    struct status own = status_of_stat(&table()->files[index].file.node.binding.status);
    return own.identity == status->identity || statuses_look_alike(&own, status);
}

void mapped_files_restore(const struct status *status)
{
    if (!mapped_files_any() || !mapped_files_lock()) {
        return;
    }
    for (unsigned index = 0; index < mapped_files_end; index++) {
        if (is_copy(index) && (!status || may_be_of(index, status))) {
            restore(index);
        }
    }
    mapped_files_unlock();
}

void mapped_files_expect_writers(int fd)
{
    struct status status;
    if ((open_files_any() || mapped_files_any()) && status_cached(fd, "", 0, &status) &&
        device_is_stable(status.stamps.device)) {
        locked |= filter_bit(likeness_of(&status));
        mapped_files_restore(&status);
    }
}

bool mapped_files_may_copy(const struct node *node)
{
    struct status status = status_of_stat(&node->binding.status);
    return !(locked & filter_bit(likeness_of(&status))) && open_files_may_copy(node);
}

__attribute__((destructor)) void mapped_files_finish(void)
{
    if (!mapped_files_any() || !mapped_files_lock()) {
        return;
    }
    for (unsigned index = 0; index < mapped_files_end; index++) {
        if (is_used(index) && !is_copy(index)) {
            save_pages(index, 0, UINTPTR_MAX);
            let_go(index);
        }
    }
    mapped_files_unlock();
}

/* Another thread may have had the lock. A range is set last, so the table is sound. */
static void enter_child(void)
{
    if (pages) {
        owner = 0;
        handover_enter_child();
    }
}

MODULE(mapped_files) = {.enter_child = enter_child};
