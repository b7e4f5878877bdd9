/* Listings of stable folders: runs of struct dirent64, as the kernel gives them. */
#ifndef SACACHE_STABLE_LISTINGS_H
#define SACACHE_STABLE_LISTINGS_H

#include "stable/entries.h"

#include <dirent.h>

struct listing {
    uint64_t size;
    uint64_t digest; /* in the keys of its blocks, so that those of two listings never mix */
    uint64_t names;  /* a digest of those alone, whatever their order */
};

/*
 * Changes with the names in the folder, and is 0 while they are in doubt. Where stamps do not vouch
 * for names it changes at each check too, so the folder is listed again.
 */
uint64_t listings_state(const struct node *folder);

bool listings_find(const struct node *folder, uint64_t state, struct listing *listing);

bool listings_read(const struct node *folder, const struct listing *listing, char *to);

/* Clears the entries' padding. */
struct listing listings_describe(char *entries, size_t size);

/* `state` was taken before the folder was read. */
void listings_store(const struct node *folder, uint64_t state, const struct listing *listing,
                    const char *entries);

/*
 * NFS, FUSE and AFS give such a name to a file that is removed while it is open. It goes at the
 * last close, which nobody announces, so neither it nor a listing that has it is stored.
 */
bool listings_is_fleeting(const char *name, size_t length);

/* Whether a cached listing shows that there is no such name. */
bool listings_lack(const struct node *folder, const char *name, size_t length);

/* Whether names have been missing in it lately, and no listing tells which. */
bool listings_expect_missing(const struct node *folder);

/* The kernel has found nothing at `path`, in this folder. Lists it, once that seems to pay. */
void listings_note_missing(const struct node *folder, char *path);

#endif
