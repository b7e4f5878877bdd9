/*
 * Reads the kernel's list of mounts, which asks no file system anything. Safe in a signal handler.
 */
#ifndef SACACHE_RUNTIME_MOUNT_TABLE_H
#define SACACHE_RUNTIME_MOUNT_TABLE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A line of mountinfo. The strings keep its escapes, such as \040 for a space. */
struct mount_entry {
    uint64_t id;
    uint64_t device;
    const char *point;
    const char *type;
    const char *source;
    const char *options; /* of the file system, not of the mount */
};

typedef bool mount_test(const struct mount_entry *entry, const void *wanted);

/* The first mount that passes the test. Its strings lie in `buffer`, which must hold any line. */
bool mount_table_find(mount_test *test, const void *wanted, char *buffer, size_t size,
                      struct mount_entry *found);

/* The value of the first option in `options` that starts with `name`, such as "addr="; or NULL. */
const char *mount_option(const char *options, const char *name);

#endif
