/* What the kernel says of a descriptor or a file, past the library. */
#ifndef SACACHE_TESTS_STABLE_KERNEL_H
#define SACACHE_TESTS_STABLE_KERNEL_H

#include "support/check.h"
#include "support/unseen.h"

#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

/* Whether the library has answered an open with a copy. */
bool is_copy(int fd);
bool is_kept_copy(int fd);

/* In all but the time of last access and the blocks, which move with no call. */
bool same_status(const struct stat *one, const struct stat *other);

#endif
