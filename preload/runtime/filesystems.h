/* The kind of file system that a descriptor is on. */
#ifndef SACACHE_RUNTIME_FILESYSTEMS_H
#define SACACHE_RUNTIME_FILESYSTEMS_H

#include "record/filesystem_kind.h"

#include <stdint.h>

/* Asks the kernel once for each mount of struct stamps. A device's number may be used again. */
enum filesystem filesystem_of(int fd, uint64_t mount);

#endif
