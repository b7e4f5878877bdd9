#include "names/accounts.h"

#include <stdalign.h>
#include <stdint.h>

static void pack_user(const void *entry, struct packet *value)
{
    const struct passwd *user = entry;
    PACKET_PUT(value, user->pw_uid);
    PACKET_PUT(value, user->pw_gid);
    packet_put_string(value, user->pw_name);
    packet_put_string(value, user->pw_passwd);
    packet_put_string(value, user->pw_gecos);
    packet_put_string(value, user->pw_dir);
    packet_put_string(value, user->pw_shell);
}

static void unpack_user(struct packet *value, void *entry, struct packet *buffer)
{
    struct passwd *user = entry;
    PACKET_TAKE(value, user->pw_uid);
    PACKET_TAKE(value, user->pw_gid);
    user->pw_name = packet_move_string(value, buffer);
    user->pw_passwd = packet_move_string(value, buffer);
    user->pw_gecos = packet_move_string(value, buffer);
    user->pw_dir = packet_move_string(value, buffer);
    user->pw_shell = packet_move_string(value, buffer);
}

/* The list of members is packed with its closing NULL, so no list at all has no slots. */
static void pack_group(const void *entry, struct packet *value)
{
    const struct group_entry *group = entry;
    uint32_t slots = 0;
    while (group->gr_mem && group->gr_mem[slots++]) {
    }
    PACKET_PUT(value, group->gr_gid);
    PACKET_PUT(value, slots);
    packet_put_string(value, group->gr_name);
    packet_put_string(value, group->gr_passwd);
    for (uint32_t i = 0; i < slots; i++) {
        packet_put_string(value, group->gr_mem[i]);
    }
}

/* The caller's buffer may lie at any address. */
static char **reserve_members(struct packet *buffer, uint32_t slots)
{
    size_t start = buffer->size + -((uintptr_t)buffer->bytes + buffer->size) % alignof(char *);
    buffer->size = start + slots * sizeof(char *);
    return slots && packet_fits(buffer) ? (char **)(buffer->bytes + start) : NULL;
}

static void unpack_group(struct packet *value, void *entry, struct packet *buffer)
{
    struct group_entry *group = entry;
    uint32_t slots;
    PACKET_TAKE(value, group->gr_gid);
    PACKET_TAKE(value, slots);
    char **members = reserve_members(buffer, slots);
    group->gr_mem = members;
    group->gr_name = packet_move_string(value, buffer);
    group->gr_passwd = packet_move_string(value, buffer);
    for (uint32_t i = 0; i < slots; i++) {
        char *member = packet_move_string(value, buffer);
        if (members) {
            members[i] = member;
        }
    }
}

const struct account_format user_format = {sizeof(struct passwd), pack_user, unpack_user};
const struct account_format group_format = {sizeof(struct group_entry), pack_group, unpack_group};
