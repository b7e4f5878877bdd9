/* Asks statfs about devices with no disk, and remembers the answer. */
#include "paths/mounts.h"

#include "cache/hash.h"
#include "runtime/filesystems.h"
#include "runtime/real_path.h"

#include <fcntl.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/sysmacros.h>

enum {
    KNOWN_MAX = 64
};

/* Any process may give a device's number to another mount, so what is known lasts one period. */
static _Atomic uint64_t known[KNOWN_MAX];

static _Atomic uint64_t *place_of(uint64_t device)
{
    return &known[hash_mix(device) % KNOWN_MAX];
}

/* An entry is twice this, plus one if the device is virtual. */
static uint64_t key_of(uint64_t device, uint64_t period)
{
    return (period << 32 | device) & INT64_MAX;
}

bool mounts_is_known(uint64_t device, uint64_t period)
{
    return major(device) != 0 || *place_of(device) / 2 == key_of(device, period);
}

bool mounts_is_virtual(uint64_t device, uint64_t period, int folder, const char *path,
                       char *room_for_a_path)
{
    if (major(device) != 0) {
        return false;
    }
    _Atomic uint64_t *place = place_of(device);
    uint64_t entry = *place;
    if (entry / 2 == key_of(device, period)) {
        return entry % 2;
    }
    /* There is no statfsat, and opening the file would take a descriptor from the program. */
    if (folder != AT_FDCWD && path[0] != '/') {
        stpcpy(stpcpy(stpcpy(room_for_a_path, descriptor_link(folder).path), "/"), path);
        path = room_for_a_path;
    }
    enum filesystem kind = filesystem_at(path);
    if (kind == FILESYSTEM_UNKNOWN) {
        return true;
    }
    bool is_virtual = kind == FILESYSTEM_VIRTUAL;
    *place = key_of(device, period) * 2 + is_virtual;
    return is_virtual;
}
