/* What stable folders keep in the table, and how their calls are counted and verified. */
#ifndef SACACHE_STABLE_RECORDS_H
#define SACACHE_STABLE_RECORDS_H

#include "runtime/memo.h"
#include "stable/node.h"

enum record_kind {
    RECORD_ENTRY,
    RECORD_TARGET,   /* of a link */
    RECORD_ANSWER,   /* to access or statx */
    RECORD_READABLE, /* the file has been opened, and all its blocks stored */
    RECORD_BLOCK,
    RECORD_LISTING,
    RECORD_LISTING_BLOCK,
};

struct record_key {
    uint32_t space;
    uint32_t kind;
    struct wide_digest place;
    uint64_t version;
    uint64_t index;
};

/* `state` is the node_state on which the record depends, or 0 if it depends on the name alone. */
static inline struct record_key record_key(enum record_kind kind, const struct node *node,
                                           uint64_t state)
{
    uint64_t version = generations_join(node->ancestry, node->binding);
    return (struct record_key){BUILTIN_stat, kind, node->place, version + state, 0};
}

/* False unless the value has exactly this size. */
bool record_get(const struct record_key *key, void *to, size_t size);
bool record_get_part(const struct record_key *key, const struct excerpt *excerpt, size_t *size);
enum outcome record_put(const struct record_key *key, const void *value, size_t size);
void record_put_entry(const struct node *node);

/* A long value, in blocks that are numbered from the key's index. */
bool record_get_blocks(struct record_key key, char *to, size_t size);
enum outcome record_put_blocks(struct record_key key, const char *bytes, size_t size);

extern struct memo_function stable_open, stable_fopen, stable_opendir;

/* Where a call of the `read` or `stat` group is counted, whether or not that is selected. */
struct memo_function *stable_function(struct memo_function *builtin);

void records_start(void);

/* SACACHE_VERIFY has found a difference. Says so, and ends this process's use of the records. */
void records_mismatch(const struct memo_function *function, const char *path);

/* Whether start-up has ended well. */
bool records_are_on(void);

/* OUTCOME_HIT, or why no record may be used. */
enum outcome records_usable(void);

/* Whether two answers of stat agree. Reading moves the atime, and writing back the blocks. */
bool statuses_agree(const struct stat *one, const struct stat *other);

#endif
