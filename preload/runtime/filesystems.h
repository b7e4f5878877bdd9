/* The kind of file system that a file is on. */
#ifndef SACACHE_RUNTIME_FILESYSTEMS_H
#define SACACHE_RUNTIME_FILESYSTEMS_H

#include "record/filesystem_kind.h"

#include <stdint.h>

/* Asks the kernel once for each mount of struct stamps. A device's number may be used again. */
enum filesystem filesystem_of(int fd, uint64_t mount);

/* An automounter's counts as virtual, since a mere look can mount something there. */
enum filesystem filesystem_at(const char *path);

/* Tells a FUSE mount from an earlier one that had the same device. 0 if nothing does. */
uint64_t filesystem_connection(uint64_t device);

#endif
