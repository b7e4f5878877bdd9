/* The bytes of files, which are found by their version. All of this keeps errno. */
#ifndef SACACHE_STABLE_CONTENTS_H
#define SACACHE_STABLE_CONTENTS_H

#include "stable/entries.h"

enum {
    COPY_SIZE_MAX = 256 << 10 /* it fits a scratch buffer */
};

struct contents {
    struct version version; /* the file's, unless they hold for one check only */
    uint64_t handle;        /* a digest of the file's handle, or 0 if it has none that lasts */
};

/* False unless the process may read them: some member with its viewpoint has opened the file. */
bool contents_find(const struct node *node, struct contents *contents);

/* Whether any member has opened this version, so that bytes of it may be held. */
bool contents_were_opened(const struct binding *binding);

/* Whether a check that finds this version again would spare the real open. */
bool contents_may_be_copied(const struct binding *binding, uint64_t viewpoint);

/* After a real open of the node's file, and before anything is read. */
struct contents contents_note_opened(const struct node *node, int fd);

/* `path` is "" for the descriptor itself. */
uint64_t contents_handle_of(int folder, const char *path);

static inline struct entry_key contents_block_key(const struct contents *contents, uint64_t index)
{
    return entry_key(ENTRY_BLOCK, contents->version, index);
}

#endif
