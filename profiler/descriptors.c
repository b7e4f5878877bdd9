/* The table of descriptors, and the calls that put another file behind a number. */
#include "descriptors.h"

#include "paths.h"
#include "sightings.h"

#include <fcntl.h>
#include <limits.h>
#include <sys/stat.h>
#include <sys/statfs.h>

enum {
    DESCRIPTORS_MAX = 1 << 16,
    KIND_BITS = 8,
};

static struct descriptor descriptors[DESCRIPTORS_MAX];
static unsigned highest;

struct descriptor *descriptors_at(int fd)
{
    if (fd < 0 || fd >= DESCRIPTORS_MAX) {
        return NULL;
    }
    highest = (unsigned)fd > highest ? (unsigned)fd : highest;
    return &descriptors[fd];
}

struct descriptor *descriptors_identify(int fd)
{
    struct descriptor *descriptor = descriptors_at(fd);
    if (descriptor && !descriptor->identified) {
        descriptor->path = paths_find_descriptor(fd);
        descriptor->identified = true;
    }
    return descriptor;
}

static int64_t nanoseconds(struct statx_timestamp time)
{
    return (int64_t)((uint64_t)time.tv_sec * SECOND + time.tv_nsec);
}

/* Asked once for the whole run, since it may be a request to a server. */
static enum filesystem ask_filesystem(int fd, uint64_t device)
{
    _Atomic uint64_t *place = &profile->devices[hash_mix(device) % PROFILE_DEVICES];
    uint64_t known = *place;
    struct statfs system = {0};
    if (known >> KIND_BITS != device && KERNEL(fstatfs, fd, &system) == 0) {
        *place = known = device << KIND_BITS | filesystem_of_type(system.f_type);
    }
    return known >> KIND_BITS == device ? (uint8_t)known : FILESYSTEM_UNKNOWN;
}

static void take_status(struct descriptor *descriptor, int fd, const struct statx *status)
{
    uint32_t device = status->stx_dev_major << 20 | status->stx_dev_minor;
    int64_t changed = nanoseconds(status->stx_ctime);
    int64_t now = clock_read(CLOCK_MONOTONIC);
    int64_t age = clock_read(CLOCK_REALTIME) - (changed > 0 ? changed : 0);
    descriptor->filesystem = ask_filesystem(fd, device);
    descriptor->is_file = descriptor->filesystem != FILESYSTEM_VIRTUAL;

    descriptor->direct = KERNEL(fcntl, fd, F_GETFL) & O_DIRECT;
    descriptor->settles_at = age >= 0 ? now + SECOND - age : now;
    descriptor->contents = descriptor->filesystem == FILESYSTEM_FOREIGN
                               ? key_with((uint64_t)now, (uint64_t)fd)
                               : key_with(key_with(device, status->stx_ino), (uint64_t)changed);
}

struct descriptor *descriptors_examine(int fd)
{
    struct descriptor *descriptor = descriptors_identify(fd);
    if (descriptor && !descriptor->examined) {
        struct statx status = {0};
        struct path_record *record = descriptor->path;
        /* A request of ours to the server would refresh what the program's next call finds. */
        if (record &&
            KERNEL(statx, fd, "", AT_EMPTY_PATH | AT_STATX_DONT_SYNC,
                   STATX_TYPE | STATX_INO | STATX_SIZE | STATX_CTIME, &status) == 0 &&
            S_ISREG(status.stx_mode)) {
            record->is_large = status.stx_size > PROFILE_SMALL_FILE_MAX;
            take_status(descriptor, fd, &status);
        }
        descriptor->examined = true;
    }
    return descriptor;
}

void descriptors_forget(unsigned first, unsigned last)
{
    for (unsigned fd = first; fd <= last && fd <= highest; fd++) {
        if (descriptors[fd].identified) {
            descriptors[fd] = (struct descriptor){0};
        }
    }
}

WRAP_AFTER(dup2, descriptors_forget((unsigned)b, (unsigned)b))
WRAP_AFTER(dup3, descriptors_forget((unsigned)b, (unsigned)b))
WRAP_AFTER(close_range, descriptors_forget((unsigned)a, (unsigned)b))
WRAP_AFTER(closefrom, descriptors_forget((unsigned)a, UINT_MAX))
