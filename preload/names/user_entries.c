/*
 * An entry is packed as its struct and then one block of all that it points to, with offsets in
 * that block where the pointers were. So a hit is two copies and a few additions.
 */
#include "names/user_entries.h"

#include <stdalign.h>
#include <stdint.h>

/* Offsets count from one, so that NULL stays itself. */
static char *offset_at(const struct packet *value, size_t block)
{
    return (char *)(value->size - block + 1);
}

static char *pointer_at(const void *offset, char *block)
{
    return offset ? block + ((uintptr_t)offset - 1) : NULL;
}

static char *put_text(struct packet *value, size_t block, const char *text)
{
    char *offset = text ? offset_at(value, block) : NULL;
    if (text) {
        packet_put(value, text, strlen(text) + 1);
    }
    return offset;
}

/* Moves what is left of the value to the buffer. NULL if it does not fit. */
static inline char *take_block(struct packet *value, struct packet *buffer)
{
    size_t start = buffer->size;
    packet_put(buffer, value->bytes + value->size, value->room - value->size);
    return packet_fits(buffer) ? buffer->bytes + start : NULL;
}

static void pack_user(const void *entry, struct packet *value)
{
    struct passwd user = *(const struct passwd *)entry;
    size_t head = packet_reserve(value, sizeof user);
    size_t block = value->size;
    user.pw_name = put_text(value, block, user.pw_name);
    user.pw_passwd = put_text(value, block, user.pw_passwd);
    user.pw_gecos = put_text(value, block, user.pw_gecos);
    user.pw_dir = put_text(value, block, user.pw_dir);
    user.pw_shell = put_text(value, block, user.pw_shell);
    packet_fill(value, head, &user, sizeof user);
}

static void unpack_user(struct packet *value, void *entry, struct packet *buffer)
{
    const struct passwd *user = (void *)(value->bytes + packet_reserve(value, sizeof *user));
    char *block = take_block(value, buffer);
    if (block) {
        *(struct passwd *)entry = (struct passwd){
            .pw_name = pointer_at(user->pw_name, block),
            .pw_passwd = pointer_at(user->pw_passwd, block),
            .pw_uid = user->pw_uid,
            .pw_gid = user->pw_gid,
            .pw_gecos = pointer_at(user->pw_gecos, block),
            .pw_dir = pointer_at(user->pw_dir, block),
            .pw_shell = pointer_at(user->pw_shell, block),
        };
    }
}

/* A struct group with no padding, whose junk would make equal answers differ. */
struct packed_group {
    char *name;
    char *password;
    uint32_t id;
    uint32_t slots; /* of the list of members that begins the block, with its NULL; 0 for no list */
};

static void pack_group(const void *entry, struct packet *value)
{
    const struct group *group = entry;
    struct packed_group packed = {.id = group->gr_gid};
    while (group->gr_mem && group->gr_mem[packed.slots++]) {
    }
    size_t head = packet_reserve(value, sizeof packed);
    size_t block = packet_reserve(value, packed.slots * sizeof(char *));
    packed.name = put_text(value, block, group->gr_name);
    packed.password = put_text(value, block, group->gr_passwd);
    for (uint32_t i = 0; i < packed.slots; i++) {
        char *member = put_text(value, block, group->gr_mem[i]);
        packet_fill(value, block + i * sizeof member, &member, sizeof member);
    }
    packet_fill(value, head, &packed, sizeof packed);
}

static void unpack_group(struct packet *value, void *entry, struct packet *buffer)
{
    struct packed_group packed;
    PACKET_TAKE(value, packed);
    /* The caller's buffer may lie at any address. */
    packet_reserve(buffer, -(uintptr_t)buffer->bytes % alignof(char *));
    char *block = take_block(value, buffer);
    if (!block) {
        return;
    }
    char **members = packed.slots ? (char **)block : NULL;
    for (uint32_t i = 0; i < packed.slots; i++) {
        members[i] = pointer_at(members[i], block);
    }
    *(struct group *)entry = (struct group){pointer_at(packed.name, block),
                                            pointer_at(packed.password, block), packed.id, members};
}

const struct entry_format user_format = {sizeof(struct passwd), pack_user, unpack_user};
const struct entry_format group_format = {sizeof(struct group), pack_group, unpack_group};
