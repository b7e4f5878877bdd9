/* Making a table on a disk, and taking it up again after a restart. */
#include "cache/shared/persistent.h"

#include "cache/bounds.h"
#include "cache/shared/named.h"
#include "cache/system_call.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/fs.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>

enum {
    ATTEMPTS = 8, /* against others who make and replace it */
    OPEN_FLAGS = O_RDWR | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC,
};

void share_write_in_place(long fd)
{
    int flags = 0;
    if (SYSTEM_CALL(ioctl, fd, FS_IOC_GETFLAGS, &flags) == 0) {
        flags |= FS_NOCOW_FL;
        SYSTEM_CALL(ioctl, fd, FS_IOC_SETFLAGS, &flags);
    }
}

void share_discard_file(long fd, int folder, const char *name)
{
    struct stat status = {0};
    if (SYSTEM_CALL(flock, fd, LOCK_EX | LOCK_NB) == 0 && SYSTEM_CALL(fstat, fd, &status) == 0 &&
        status.st_nlink) {
        SYSTEM_CALL(unlinkat, folder, name, 0);
    } else {
        SYSTEM_CALL(sched_yield);
    }
}

/* It gets its name only when it is whole. Not every local file system has O_TMPFILE. */
static bool make(const struct persistent_place *place, const struct share_request *request,
                 struct share_result *result)
{
    struct share_request sized = *request;
    struct share_params params;
    if (!sized.memory && !sized.config.entries) {
        sized.memory = place->memory;
        sized.config.entries = larger(place->entries, sized.config.ways);
    }
    if (!share_plan(&sized, share_space_in(place->folder), &params, result)) {
        return false;
    }
    long fd = SYSTEM_CALL(openat, place->folder, place->draft, OPEN_FLAGS | O_CREAT | O_EXCL,
                          S_IRUSR | S_IWUSR);
    long status = fd;
    if (fd >= 0) {
        share_write_in_place(fd);
        status = share_fill_file(fd, &params);
        status = status < 0 ? status
                            : SYSTEM_CALL(renameat2, place->folder, place->draft, place->folder,
                                          place->name, RENAME_NOREPLACE);
        if (status == -EINVAL) {
            status =
                SYSTEM_CALL(linkat, place->folder, place->draft, place->folder, place->name, 0);
        }
        SYSTEM_CALL(unlinkat, place->folder, place->draft, 0);
        SYSTEM_CALL(close, fd);
    }
    return status >= 0 || status == -EEXIST ||
           share_fail(result, status == -ENOSPC ? SHARE_NO_SPACE : SHARE_SYSTEM_ERROR, -status,
                      "make it");
}

static bool allocate(long fd, uint64_t offset, uint64_t size)
{
    return !size || SYSTEM_CALL(fallocate, fd, 0, offset, size) != -ENOSPC;
}

/*
 * Nobody marked the claims of writers who lost power. And space that was promised to a page is lost
 * with the page, though the header may say that it is there.
 */
static bool recover(struct sacache *table, long fd, uint64_t boot)
{
    const struct share *share = table->share;
    struct share_header *header = share->header;
    const struct ring *ring = &share->ring;
    uint64_t ways = smaller(header->ways_ready, table->config.ways);
    uint64_t reached = ring->segment_count;
    while (reached && !ring->segments[reached - 1]) {
        reached--;
    }
    if (!allocate(fd, share->layout.slots, ways * table->set_count * sizeof(struct slot)) ||
        !allocate(fd, share->layout.ring, reached * ring->segment_size)) {
        return false;
    }
    if (atomic_exchange(&header->boot, boot) != boot) {
        for (int i = 0; i < CLAIMS_MAX; i++) {
            header->claims[i] = 0;
        }
    }
    return true;
}

static struct sacache *join(const struct persistent_place *place, long fd,
                            const struct share_request *request, struct share_result *result)
{
    struct sacache *table = share_join_file(place->folder, place->name, request, result);
    if (!table) {
        return NULL;
    }
    /* Whoever removed it was cut short, or the disk kept the mark and lost the removal. */
    bool usable = !share_is_removed(table) || share_fail(result, SHARE_DAMAGED, EPROTO, NULL);
    if (usable && table->share->header->boot != place->boot) {
        usable =
            recover(table, fd, place->boot) || share_fail(result, SHARE_NO_SPACE, ENOSPC, NULL);
    }
    if (!usable) {
        share_detach(table);
    }
    return usable ? table : NULL;
}

struct sacache *share_open_persistent(const struct persistent_place *place,
                                      const struct share_request *request,
                                      struct share_result *result)
{
    struct share_result made = {0};
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        long fd = SYSTEM_CALL(openat, place->folder, place->name, OPEN_FLAGS);
        struct sacache *table = join(place, fd, request, result);
        bool is_useless = result->problem == SHARE_DAMAGED || result->problem == SHARE_FOREIGN;
        if (fd >= 0) {
            if (is_useless && request) {
                share_discard_file(fd, place->folder, place->name);
            }
            SYSTEM_CALL(close, fd);
        }
        if (table) {
            *result = made;
            return table;
        }
        if (!request || (!is_useless && result->problem != SHARE_ABSENT)) {
            return NULL;
        }
        if (!is_useless && !make(place, request, &made)) {
            *result = made;
            return NULL;
        }
    }
    return NULL;
}

void share_remove_persistent(int folder, const char *name)
{
    struct share_result result;
    long fd = SYSTEM_CALL(openat, folder, name, OPEN_FLAGS);
    if (fd < 0) {
        return;
    }
    struct sacache *table = share_join_file(folder, name, NULL, &result);
    if (table) {
        table->share->header->removed = true;
        share_detach(table);
    }
    share_discard_file(fd, folder, name);
    SYSTEM_CALL(close, fd);
}
