/* What stable folders keep in the table, and how their calls are counted and verified. */
#ifndef SACACHE_STABLE_ENTRIES_H
#define SACACHE_STABLE_ENTRIES_H

#include "runtime/memo.h"
#include "stable/node.h"

/* A binding is found by its path and viewpoint, and all else by a version. */
enum entry_kind {
    ENTRY_BINDING,
    ENTRY_TARGET,   /* of a link */
    ENTRY_ANSWER,   /* to access or statx */
    ENTRY_SEARCH,   /* whether a folder may be searched */
    ENTRY_OPENED,   /* see opened.c */
    ENTRY_LOADABLE, /* whether a library may be loaded from its copy */
    ENTRY_BLOCK,
    ENTRY_LISTING,
    ENTRY_LISTING_BLOCK,
    ENTRY_REHEARSED, /* see rehearsal.c */
};

struct entry_key {
    uint32_t space;
    uint32_t kind;
    struct version version;
    uint64_t index;
};

static inline struct entry_key entry_key(enum entry_kind kind, struct version version,
                                         uint64_t index)
{
    return (struct entry_key){BUILTIN_stat, kind, version, index};
}

static inline struct entry_key entry_key_of_binding(const struct node *node)
{
    return entry_key(ENTRY_BINDING, (struct version){node->place.low, node->place.high},
                     node->viewpoint);
}

/* False unless the value has exactly this size. */
bool entry_get(struct entry_key key, void *to, size_t size);
bool entry_get_part(struct entry_key key, const struct excerpt *excerpt, size_t *size);
enum outcome entry_put(struct entry_key key, const void *value, size_t size);

/* A long value, in blocks that are numbered from the key's index. */
bool entry_get_blocks(struct entry_key key, char *to, size_t size);
enum outcome entry_put_blocks(struct entry_key key, const char *bytes, size_t size);

extern struct memo_function stable_open, stable_fopen, stable_opendir;

/* Where a call of the `read` or `stat` group is counted, whether or not that is selected. */
struct memo_function *stable_function(struct memo_function *builtin);

void entries_start(void);

/* SACACHE_VERIFY has found a difference. Says so, and ends this process's use of the entries. */
void entries_mismatch(const struct memo_function *function, const char *path);

/* Whether start-up has ended well. */
bool entries_are_on(void);

/* OUTCOME_HIT, or why no entry may be used. */
enum outcome entries_usable(void);

/* Whether two answers of stat agree. Reading moves the atime, and writing back the blocks. */
bool statuses_agree(const struct stat *one, const struct stat *other);

#endif
