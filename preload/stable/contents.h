/*
 * The bytes of files, which are found by their version. They lie in the store, or where there is
 * none as blocks in the table. All of this keeps errno.
 */
#ifndef SACACHE_STABLE_CONTENTS_H
#define SACACHE_STABLE_CONTENTS_H

#include "stable/entries.h"
#include "store/contents/store.h"

enum {
    SMALL_FILE_MAX = 256 << 10 /* it fits a scratch buffer, so it can be copied to a memfd */
};

struct contents {
    struct version version; /* the file's, unless they hold for one check only */
    uint64_t handle;        /* a digest of the file's handle, or 0 if it has none that lasts */
    bool lasts;             /* if not, they are never put in the store */
};

void contents_start(void);

/* SACACHE_STORE, or else the store beside the shared table. NULL if there is neither. */
struct store *contents_store(void);

static inline struct store *contents_home(const struct contents *contents)
{
    return contents->lasts ? contents_store() : NULL;
}

static inline struct store_key contents_key(const struct contents *contents)
{
    return (struct store_key){contents->version.low, contents->version.high};
}

bool contents_read_whole(const struct contents *contents, char *to, size_t size);

/* `offset` is that of a block. Returns OUTCOME_MISS, or why they were not kept. */
enum outcome contents_add(const struct contents *contents, const struct store_original *original,
                          const char *bytes, size_t size, uint64_t offset);

/* For a version that will never be seen again. */
void contents_drop(struct version version);

/* Who has opened what. */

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
