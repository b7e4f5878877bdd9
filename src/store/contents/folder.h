/* Whether a folder can be a store. */
#ifndef SACACHE_STORE_CONTENTS_FOLDER_H
#define SACACHE_STORE_CONTENTS_FOLDER_H

#include "store/contents/member.h"

enum {
    STORE_FORMAT = 1
};

/* Checks or makes it, and sets the store's folder and inode cost. A descriptor, or -1 and `why`. */
int folder_open(struct store *store, const char *path, bool create, struct text *why);

/* Adds "cannot ACTION: ERROR" for a negated error, and returns false. */
bool folder_fail(struct text *why, const char *action, long error);

#endif
