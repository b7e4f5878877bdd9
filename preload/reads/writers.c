/*
 * Linux stamps a file when a write begins, and when a clean page of a mapping is first stored to.
 * So a long write, or a page that is dirty already, changes bytes while the stamps stand still.
 */
#include "reads/writers.h"

#include "runtime/real.h"

#include <fcntl.h>
#include <unistd.h>

enum {
    SLICES = 32,
    SLICE_MIN = 2 << 20,
};

/* By default the kernel cleans a page within 35 seconds. */
#define DIRTY_AGE_MAX (600 * SECOND)

/*
 * A seek for data takes the lock that a write holds. From past the end it fails, and moves nothing.
 */
static void await_write(int fd)
{
    KERNEL(lseek, fd, INT64_MAX, SEEK_DATA);
}

/*
 * To start writing a page back makes it read-only again. Waiting would take the host's I/O errors.
 */
static void protect_pages(int fd, uint64_t start, uint64_t size)
{
    KERNEL(sync_file_range, fd, start, size, SYNC_FILE_RANGE_WRITE);
}

void writers_quiesce(const struct view *view, uint64_t start, uint64_t end)
{
    uint64_t slice = (uint64_t)view->size / SLICES + SLICE_MIN;
    uint64_t first = start / slice;
    uint64_t count = (end - 1) / slice - first + 1;
    uint64_t wanted = ((UINT64_C(1) << count) - 1) << first;
    uint64_t done = view->file->quiesced;
    bool begun = done >> SLICES == (uint32_t)view->version;
    if (view->remote || (begun && (done & wanted) == wanted)) {
        return;
    }
    if (!begun) {
        await_write(view->fd);
    }
    if (clock_read(CLOCK_REALTIME_COARSE) - DIRTY_AGE_MAX < RACY_LOAD(view->file->stamps.changed)) {
        protect_pages(view->fd, first * slice, count * slice);
    }
    view->file->quiesced = (begun ? done : view->version << SLICES) | wanted;
}
