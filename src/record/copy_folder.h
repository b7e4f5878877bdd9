/*
 * The folders that hold a table's copies, as `sacache` and the members agree:
 *
 *     SHARE_DIR/sacache-UID/.files-ID-NAME/DIGEST
 *     SHARE_DIR/sacache-UID/.libraries-ID[-NAME]/ledger
 *     SHARE_DIR/sacache-UID/.libraries-ID[-NAME]/DIGEST/libfoo.so.1
 *
 * Only the launcher makes that of libraries, so no process revives one that was removed.
 */
#ifndef SACACHE_RECORD_COPY_FOLDER_H
#define SACACHE_RECORD_COPY_FOLDER_H

#include "cache/shared/share.h"

#include <inttypes.h>
#include <stdio.h>

#define COPIES_OF_FILES ".files-"
#define COPIES_OF_LIBRARIES ".libraries-"

/*
 * A process locks the ledger while it copies, and touches it before it hands a copy to the dynamic
 * linker. Whoever removes the copies unlinks it first, then lets the last touch grow old.
 */
#define COPY_LEDGER "ledger"

enum {
    COPY_FOLDER_NAME_SIZE = sizeof COPIES_OF_LIBRARIES + 16 + 1 + SHARE_NAME_MAX
};

struct copy_ledger {
    uint64_t used;     /* bytes */
    uint64_t refusals; /* for lack of room */
};

/* `kind` is one of the two prefixes. `name` is NULL for the table of a run. */
static inline void copy_folder_name(char folder[COPY_FOLDER_NAME_SIZE], const char *kind,
                                    const struct sacache *table, const char *name)
{
    snprintf(folder, COPY_FOLDER_NAME_SIZE, "%s%016" PRIx64 "%s%s", kind, share_id(table),
             name ? "-" : "", name ? name : "");
}

#endif
