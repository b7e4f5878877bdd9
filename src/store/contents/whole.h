/*
 * Whole copies. A copy's mtime holds its checksum, so it needs nothing beside it, and a write
 * shows. Its line has a stamp of the status and the boot under which it was last seen to be right.
 */
#ifndef SACACHE_STORE_CONTENTS_WHOLE_H
#define SACACHE_STORE_CONTENTS_WHOLE_H

#include "store/contents/member.h"

/* These two return 0 or minus the error. */
long whole_write(struct store *store, const struct account *account, const void *bytes,
                 size_t size);

/*
 * Makes the version's part, open as `fd` and complete, its whole copy. Unless its bytes have just
 * been verified, it is read through at its first use.
 */
long whole_publish(struct store *store, const struct account *account, long fd, uint64_t size,
                   uint64_t checksum, bool is_verified);

/* Whether the copy is as it was when it was last verified. */
bool whole_is_unchanged(const struct store *store, const struct account *account,
                        const struct stat *status);

/* Reads it through, and refreshes `status`. Returns 0, -EBADMSG if it is wrong, or -ENOMEM. */
long whole_verify(struct store *store, const struct account *account, long fd, struct stat *status);

/* Links the verified copy as `path`, in its folder of names, unless that is done. */
bool whole_link(struct store *store, const struct account *account, long fd,
                const struct stat *status, const char *path);

#endif
