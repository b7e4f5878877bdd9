/* Entries of the user and group databases, whichever function asked for them. */
#ifndef SACACHE_NAMES_USER_ENTRIES_H
#define SACACHE_NAMES_USER_ENTRIES_H

#include "names/packet.h"

#include <grp.h>
#include <pwd.h>
#include <sys/types.h>

union user_entry {
    struct passwd user;
    struct group group;
};

struct entry_format {
    size_t size; /* of the struct */
    void (*pack)(const void *entry, struct packet *value);

    /*
     * Fills in the struct, with what it points to in `buffer`. Ask packet_fits afterwards. The
     * packed entry is the rest of `value`, and is aligned for a pointer.
     */
    void (*unpack)(struct packet *value, void *entry, struct packet *buffer);
};

extern const struct entry_format user_format;
extern const struct entry_format group_format;

#endif
