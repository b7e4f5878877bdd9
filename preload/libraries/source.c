/* What the cache of stable folders knows of a path that the dynamic linker is about to open. */
#include "libraries/source.h"

#include "runtime/clock.h"
#include "stable/lookup.h"

#include <errno.h>
#include <fcntl.h>
#include <time.h>

static int64_t nanoseconds(struct timespec time)
{
    return (int64_t)((uint64_t)time.tv_sec * SECOND + (uint64_t)time.tv_nsec);
}

static struct stamps stamps_of(const struct stat *status)
{
    return (struct stamps){.device = status->st_dev,
                           .inode = status->st_ino,
                           .size = status->st_size,
                           .modified = nanoseconds(status->st_mtim),
                           .changed = nanoseconds(status->st_ctim)};
}

/*
 * A program that makes a library, loads it and deletes it may get the same inode for the next.
 * Only a mapping of the real file keeps the two apart, and a copy would not be used again.
 */
static bool is_new(const struct stamps *stamps)
{
    return stamps->changed >= clock_read(CLOCK_REALTIME) - SECOND;
}

enum source_kind source_find(const char *path, struct source *source)
{
    static struct lookup lookup;
    const struct node *node = &lookup.node;
    if (!stable_is_on() || !lookup_path(&lookup, AT_FDCWD, path, true) ||
        !lookup_is_good(&lookup)) {
        return SOURCE_UNKNOWN;
    }
    if (lookup.error) {
        /* Under verification the dynamic linker looks for itself. */
        return lookup.error == ENOENT && !memo_should_verify() ? SOURCE_MISSING : SOURCE_UNKNOWN;
    }
    if (!lookup_status(&lookup) || !S_ISREG(node->entry.status.st_mode) || !node->entry.state) {
        return SOURCE_UNKNOWN;
    }
    /* The key holds the process's user and groups too, so it gets no copy of what it may not read.
     */
    struct {
        struct record_key key;
        struct stamps stamps;
    } version = {record_key(RECORD_READABLE, node, node->entry.state),
                 stamps_of(&node->entry.status)};
    source->version = digest_wide(&version, sizeof version, 0);
    source->stamps = version.stamps;
    source->may_copy = node_is_remote(node) && !is_new(&source->stamps);
    memcpy(source->path, lookup.reached, lookup.length + 1);
    return SOURCE_FILE;
}
