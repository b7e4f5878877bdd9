/* What the cache of stable folders knows of a path that the dynamic linker is about to open. */
#include "libraries/source.h"

#include "runtime/real.h"
#include "stable/contents.h"
#include "stable/lookup.h"

#include <errno.h>
#include <fcntl.h>

/* Only the kernel knows whether the process may read it. */
static bool may_read(struct lookup *lookup, struct contents *contents)
{
    struct status status;
    if (contents_find(&lookup->node, contents)) {
        return true;
    }
    int fd = (int)KERNEL(openat, AT_FDCWD, lookup->reached, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    bool opened = fd >= 0 && lookup_opened(lookup, fd, &status);
    if (opened) {
        *contents = contents_note_opened(&lookup->node, fd);
    }
    if (fd >= 0) {
        KERNEL(close, fd);
    }
    return opened;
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
    if (!S_ISREG(node->binding.status.st_mode) || !lookup_confirm(&lookup)) {
        return SOURCE_UNKNOWN;
    }
    /*
     * A program that makes a library, loads it and deletes it may get the same inode for the next.
     * Only a mapping of the real file keeps the two apart, and a copy would not be used again.
     */
    struct contents contents = {.version = node->binding.version};
    source->may_copy = node_is_remote(node) && node->binding.is_settled &&
                       may_read(&lookup, &contents) && contents.lasts;
    source->binding = node->binding;
    source->viewpoint = node->viewpoint;
    source->version = contents.version;
    source->stamps = status_of_stat(&node->binding.status).stamps;
    memcpy(source->path, lookup.reached, lookup.length + 1);
    return SOURCE_FILE;
}
