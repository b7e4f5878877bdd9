/* One process's view of a store, and the names of its files. */
#ifndef SACACHE_STORE_CONTENTS_MEMBER_H
#define SACACHE_STORE_CONTENTS_MEMBER_H

#include "store/contents/ledger.h"
#include "store/contents/tally.h"

#define STORE_FORMAT_FILE "format"
#define STORE_LEDGER_FILE "ledger"
#define STORE_LABELS_FILE "labels"
#define STORE_TABLE_FILE "table"
#define STORE_AGENT_FILE "agent"
#define STORE_COPIES "files"
#define STORE_DRAFT_PREFIX "new-" /* among the copies: one of the above, while it is being made */

enum {
    SCRATCH_SIZE = 64 << 10,
    SCRATCH_COUNT = 4,
};

struct store {
    struct ledger ledger;
    struct store_index index;
    uint64_t boot;
    uint64_t inode_cost;
    size_t folder_length;
    char folder[STORE_FOLDER_MAX];
    struct tally tally;
    atomic_flag scratch_is_taken[SCRATCH_COUNT];
    _Alignas(64) char scratch[SCRATCH_COUNT][SCRATCH_SIZE];
};

/* The files that a version may have. */
enum copy_kind {
    COPY_WHOLE,
    COPY_PART,
    COPY_MAP,   /* of the part */
    COPY_NAMES, /* a folder of links to the whole copy */
    COPY_KINDS,
};

struct store_path {
    char text[STORE_FOLDER_MAX + 48];
};

/* These return path->text. */
const char *member_path(const struct store *store, const char *name, struct store_path *path);
const char *member_copy_path(const struct store *store, struct store_key key, enum copy_kind kind,
                             struct store_path *path);
const char *member_draft_path(const struct store *store, struct store_path *path);

/* False if it is not the name of a copy. */
bool member_parse_name(const char *name, struct store_key *key, enum copy_kind *kind);

/*
 * A descriptor or minus the error. With O_CREAT a file is 0600, whatever the umask. `name` is
 * within the store, or absolute.
 */
long member_open(const struct store *store, const char *name, int flags);
long member_open_copy(const struct store *store, struct store_key key, enum copy_kind kind,
                      int flags);

/* For writing alone, and with whatever mode the umask leaves. */
long member_create_part(const struct store *store, struct store_key key);

void member_remove_copy(const struct store *store, struct store_key key, enum copy_kind kind);

/* False after a chroot or a change of user: such a process must not close the accounts of files. */
bool member_reaches_folder(const struct store *store);

/* What a file with this status is charged. */
uint64_t member_cost(const struct store *store, const struct stat *status);

/* SCRATCH_SIZE bytes, which the stack of a host may not have. NULL if there is no memory. */
void *member_take_scratch(struct store *store);
void member_return_scratch(struct store *store, void *scratch);

#endif
