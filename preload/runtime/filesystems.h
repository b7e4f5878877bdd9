/*
 * What kind of mount a file is on. The answers come from the kernel's own tables, so they cost no
 * request and never wait for a server. All is safe in a signal handler, and keeps errno.
 */
#ifndef SACACHE_RUNTIME_FILESYSTEMS_H
#define SACACHE_RUNTIME_FILESYSTEMS_H

#include "record/filesystem_kind.h"
#include "runtime/file_status.h"

#include <stdint.h>

/* An overlay is foreign and networked if a layer is remote. An automounter's is virtual. */
struct mount_info {
    enum filesystem kind;
    bool is_fuse;
    bool is_networked;           /* other hosts change it. On FUSE, as far as its name tells */
    bool stamps_vouch_for_names; /* a folder with the same stamps holds the same names */

    /*
     * Stands for its type, source and server, and is the same after a remount or a restart, and on
     * other hosts. 0 if unknown. Two FUSE mounts may well give one source, such as "/dev/fuse".
     */
    uint64_t origin;
};

/*
 * Reads the list of mounts at each call, since a device's number may be used again. False if that
 * lacks the device, as it does those of Btrfs subvolumes and of an overlay's files. `info` then
 * holds the most cautious answer: foreign, networked, and of no origin.
 */
bool filesystem_describe(uint64_t device, struct mount_info *info);

/*
 * The same for a file, by its mount, so that any device will do. The arguments are those of
 * status_cached. Where the list is out of reach it asks statfs, which may be a request.
 */
bool filesystem_describe_at(int folder, const char *path, int flags, struct mount_info *info);

/* The same, but remembered, and with no origin. `status` is from status_cached. */
struct mount_info filesystem_of(int folder, const char *path, const struct status *status);

/* It follows links and sets off an automounter. Unknown if there is no such file. */
enum filesystem filesystem_at(const char *path);

/* Tells a FUSE mount from an earlier one that had the same device. 0 if nothing does. */
uint64_t filesystem_connection(uint64_t device);

#endif
