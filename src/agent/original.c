/* Opens a posted file with care, and finds out which of its pages the kernel holds. */
#include "agent/original.h"

#include "cache/pages.h"
#include "cache/system_call.h"
#include "store/contents/io.h"
#include "store/copying/process_maps.h"
#include "store/copying/resident.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/sysmacros.h>
#include <unistd.h>

static bool same_time(struct statx_timestamp one, struct timespec other)
{
    return one.tv_sec == other.tv_sec && one.tv_nsec == other.tv_nsec;
}

static bool is_posted_file(struct original *original, long fd, int sync)
{
    const struct stat *posted = &original->post.status;
    struct statx now = {0};
    if (SYSTEM_CALL(statx, fd, "", AT_EMPTY_PATH | sync, STATX_BASIC_STATS, &now) < 0) {
        return false;
    }
    original->inode = now.stx_ino;
    return S_ISREG(now.stx_mode) && now.stx_mode == posted->st_mode &&
           makedev(now.stx_dev_major, now.stx_dev_minor) == posted->st_dev &&
           (now.stx_ino == posted->st_ino || original->post.is_foreign) &&
           now.stx_size == (uint64_t)posted->st_size && same_time(now.stx_mtime, posted->st_mtim) &&
           same_time(now.stx_ctime, posted->st_ctim);
}

bool original_is_unchanged(void *original)
{
    return is_posted_file(original, ((struct original *)original)->fd, AT_STATX_FORCE_SYNC);
}

static size_t page_count(const struct original *original)
{
    return ((size_t)original->post.status.st_size - 1) / (size_t)getpagesize() + 1;
}

/* With one page past the end, which mincore calls resident only where it lies. */
static size_t mapping_size(const struct original *original)
{
    return (page_count(original) + 1) * (size_t)getpagesize();
}

static size_t seen_size(const struct original *original)
{
    return (page_count(original) / 64 + 1) * sizeof *original->seen;
}

/*
 * A read of a resident page may start the kernel's read-ahead, and so fetch all. A fault need not.
 */
static void map(struct original *original)
{
    unsigned char is_past_end_held = 1;
    size_t size = mapping_size(original);
    original->seen = pages_map(seen_size(original));
    char *mapping = original->seen ? system_call_address(SYSTEM_CALL(mmap, NULL, size, PROT_READ,
                                                                     MAP_PRIVATE, original->fd, 0))
                                   : NULL;
    if (mapping) {
        SYSTEM_CALL(madvise, mapping, size, MADV_RANDOM);
        SYSTEM_CALL(mincore, mapping + size - getpagesize(), 1, &is_past_end_held);
    }
    original->mapping = mapping;
    original->shows_pages = !(is_past_end_held & 1);
}

/* To open a FIFO or a device has effects, so the file is looked at first, by O_PATH. */
static long open_regular(struct original *original)
{
    char link[32];
    struct text text = TEXT_OVER(link);
    long place = SYSTEM_CALL(openat, AT_FDCWD, original->post.path, O_PATH | O_NOFOLLOW);
    text_add(&text, "/proc/self/fd/%ld", place);
    long fd = place >= 0 && is_posted_file(original, place, AT_STATX_DONT_SYNC)
                  ? SYSTEM_CALL(openat, AT_FDCWD, link, O_RDONLY | O_NONBLOCK)
                  : -1;
    io_close(place);
    return fd;
}

bool original_open(struct original *original)
{
    char byte = 0;
    off_t size = original->post.status.st_size;
    original->post.path[sizeof original->post.path - 1] = '\0';
    original->mapping = original->seen = NULL;
    original->fd = size > 0 ? open_regular(original) : -1;
    /* On FUSE a size may be a guess. */
    if (original->fd < 0 ||
        (original->post.is_foreign && SYSTEM_CALL(pread64, original->fd, &byte, 1, size) != 0)) {
        original_close(original);
        return false;
    }
    map(original);
    return true;
}

void original_close(struct original *original)
{
    if (original->mapping) {
        SYSTEM_CALL(munmap, original->mapping, mapping_size(original));
    }
    if (original->seen) {
        pages_unmap(original->seen, seen_size(original));
    }
    io_close(original->fd);
}

struct search {
    const struct original *original;
    struct batch *batch;
    struct resident_view view;
    uint64_t found;
};

static void take_touched(const struct mapped_range *range, void *context)
{
    struct search *search = context;
    if (range->inode == search->original->inode &&
        range->device == search->original->post.status.st_dev) {
        search->view.pagemap_address = range->start - range->offset;
        search->found +=
            resident_copy(&search->view, search->batch, range->offset, range->end - range->start);
    }
}

uint64_t original_take_resident(struct original *original, struct batch *batch, long memory,
                                pid_t mapper)
{
    struct search search = {
        original, batch, {memory, (uintptr_t)original->mapping, -1, 0, original->seen}, 0};
    if (original->shows_pages) {
        search.found = resident_copy(&search.view, batch, 0, batch->original.size);
    } else if (original->mapping && mapper > 0) {
        search.view.pagemap = process_open(mapper, "pagemap");
        if (search.view.pagemap >= 0) {
            process_maps_visit(mapper, take_touched, &search);
        }
        io_close(search.view.pagemap);
    }
    if (search.found) {
        /* Or they would count towards our own memory. */
        SYSTEM_CALL(madvise, original->mapping, mapping_size(original), MADV_DONTNEED);
    }
    return search.found;
}
