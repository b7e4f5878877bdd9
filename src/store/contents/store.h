/*
 * The store of contents: a plain read-only file for each version of a file, whole or in part, under
 * one budget. docs/store.md has the format and the policy.
 *
 * Every call may be made inside a host by any thread, and all but joining by a signal handler. None
 * allocates, waits for another process, changes errno or keeps a descriptor. A whole copy takes one
 * spare descriptor, a part two, and joining three. A call that cannot help says so, and the caller
 * uses the original.
 */
#ifndef SACACHE_STORE_CONTENTS_STORE_H
#define SACACHE_STORE_CONTENTS_STORE_H

#include "cache/shared/share.h"
#include "record/text.h"

#include <sys/stat.h>

enum {
    STORE_FOLDER_MAX = 400,                  /* with its terminator */
    STORE_PATH_MAX = STORE_FOLDER_MAX + 304, /* of a path that store_path gives */
    STORE_BLOCK = 4096,
};

struct store;

/* Names one version of one file's bytes, for good. */
struct store_key {
    uint64_t low;
    uint64_t high;
};

/*
 * The table that serves as the index. Its keys are 17 bytes, the first of which is STORE_INDEX_TAG,
 * and its values 4. `get` is true if it found a value of exactly `value_size` bytes. Either call
 * may fail or forget at any time, and both may be NULL.
 */
#define STORE_INDEX_TAG 'C'

struct store_index {
    bool (*get)(void *context, const void *key, size_t key_size, void *value, size_t value_size);
    void (*put)(void *context, const void *key, size_t key_size, const void *value,
                size_t value_size);
    void *context;
};

/* ---- Joining. On failure these return NULL, and add the cause to `why`, without the folder. */

struct store_request {
    struct store_index index;
    uint64_t size; /* the budget. If 0: the store's own, or for a new one half of the free space */
    bool create;
};

/* The store in a folder on a local disk. Only the last component of `folder` is made. */
struct store *store_attach(const char *folder, const struct store_request *request,
                           struct text *why);

/*
 * The table that lives in such a store's folder, and counts towards its budget. If the request
 * gives neither memory nor entries, a new one is sized by the budget. One that is damaged or of
 * another release is replaced. It need not be the index: any table may be.
 */
struct sacache *store_open_table(struct store *store, const struct share_request *request,
                                 struct share_result *result);

/*
 * The store beside a table in memory, in PARENT/sacache-UID. `name` is NULL for a run's table,
 * whose store only the launcher should create (cli/store/folders.h). Whoever creates it borrows the
 * budget from the table, once: all that it can spare, or request->size if that is less. So create
 * it while the table is young.
 */
struct store *store_attach_beside(const char *parent, const char *name, struct sacache *table,
                                  const struct store_request *request, struct text *why);

void store_detach(struct store *store);

/* Absolute. Every copy's path begins with it. */
const char *store_folder(const struct store *store);

/* Stands for this boot of this machine. */
uint64_t store_boot(const struct store *store);

/* ---- Using what is held. */

enum store_holding {
    STORE_NOTHING,
    STORE_PART,
    STORE_WHOLE,
};

/* Makes no system call, and so cannot know of damage: the calls below have the last word. */
enum store_holding store_holds(struct store *store, struct store_key key);

/*
 * The lowest free descriptor, read-only, on a whole copy, with the copy's own status. `flags` may
 * have O_CLOEXEC and O_NONBLOCK. Returns -ENOENT if there is no sound copy, or else minus the error
 * of open, such as -EMFILE. The first use after a restart reads the copy through.
 */
int store_open(struct store *store, struct store_key key, int flags, struct stat *status);

/* A path to a whole copy that ends in "/NAME". It is not evicted or cleared for the next second. */
bool store_path(struct store *store, struct store_key key, const char *name,
                char path[STORE_PATH_MAX]);

/*
 * Reads as much of the range as is held from `offset` on without a gap, and returns that count: 0
 * if the first byte is missing, or past the end. The rest of the range in `buffer` may be
 * overwritten.
 */
size_t store_read(struct store *store, struct store_key key, void *buffer, size_t length,
                  uint64_t offset);

struct store_stretch {
    bool held;
    uint64_t length; /* at most the limit, and not 0 unless that is */
};

/* How far the bytes from `offset` on are all held, or all missing. Keep `limit` within the file. */
struct store_stretch store_stretch_at(struct store *store, struct store_key key, uint64_t offset,
                                      uint64_t limit);

/* ---- Adding. */

struct store_original {
    struct store_key key;
    uint64_t size;    /* of the whole file */
    const char *path; /* for `sacache store list`; may be NULL */
};

enum store_outcome {
    STORE_KEPT,       /* or held already */
    STORE_FULL,       /* what it would displace is of more use */
    STORE_DISK_FULL,  /* the file system ran out before the budget did */
    STORE_FILE_LIMIT, /* the file is larger than RLIMIT_FSIZE */
    STORE_NO_DESCRIPTOR,
    STORE_DISK_ERROR,
    STORE_BAD_ORIGINAL, /* it could not be read, it changed, or the range is not within it */
    STORE_OUTCOMES,
};

/*
 * Whether store_add would keep any of the range now. A refusal is remembered as a miss, just as one
 * by store_add is, and misses are what earns a place in a full store. So for each miss call either
 * or both, and for a guess use store_has_room.
 */
bool store_admits(struct store *store, const struct store_original *original, uint64_t offset,
                  uint64_t length);

/* Whether that many bytes fit without an eviction. */
bool store_has_room(const struct store *store, uint64_t length);

/*
 * Keeps a range of any size, which must be the version's own bytes: others may be served them at
 * once. An empty file is added as an empty range. Returns the first refusal, though other parts of
 * the range may have been kept. A piece that lies inside one STORE_BLOCK, and touches neither an
 * end of it nor what it holds, is passed over. A call costs about eight system calls, so gather
 * small pieces.
 */
enum store_outcome store_add(struct store *store, const struct store_original *original,
                             const void *bytes, size_t length, uint64_t offset);

struct store_source {
    int fd; /* read by pread, and only where the store lacks the bytes and admits them */
    /* If not NULL, asked after each read and before its bytes are kept. */
    bool (*is_unchanged)(void *context);
    void *context;
};

enum store_outcome store_add_from(struct store *store, const struct store_original *original,
                                  const struct store_source *source, uint64_t length,
                                  uint64_t offset);

/* Those who have it open or mapped keep their bytes, as after an eviction. */
void store_drop(struct store *store, struct store_key key);

/* ---- Accounts. The counts are of all members since the store was made: subtract for one run's. */

struct store_usage {
    uint64_t size; /* the budget */
    uint64_t used; /* all overhead included */
    uint64_t files;
    uint64_t evictions;
    uint64_t damaged;                  /* copies that were found missing or wrong, and dropped */
    uint64_t refusals[STORE_OUTCOMES]; /* by cause */
};

struct store_usage store_usage(const struct store *store);

/* True for only the first member of a run to ask, unless another run has asked in between. */
bool store_claim_warning(struct store *store, uint64_t run);

/* A phrase to follow "not kept, since". */
const char *store_outcome_text(enum store_outcome outcome);

#endif
