/* Lays numbers and strings end to end in a key or a value, and takes them out again. */
#ifndef SACACHE_NAMES_PACKET_H
#define SACACHE_NAMES_PACKET_H

#include <stdbool.h>
#include <string.h>

struct packet {
    char *bytes;
    size_t room;
    size_t size; /* written or read so far; more than `room` once a write did not fit */
};

static inline bool packet_fits(const struct packet *packet)
{
    return packet->size <= packet->room;
}

static inline void packet_put(struct packet *packet, const void *bytes, size_t size)
{
    size_t start = packet->size;
    packet->size += size;
    if (packet_fits(packet)) {
        memcpy(packet->bytes + start, bytes, size);
    }
}

/* NULL is kept apart from the empty string. */
static inline void packet_put_string(struct packet *packet, const char *string)
{
    bool present = string != NULL;
    packet_put(packet, &present, sizeof present);
    if (present) {
        packet_put(packet, string, strlen(string) + 1);
    }
}

/* Only whole packets are stored, so a reader that mirrors the writer cannot overrun. */
static inline void packet_take(struct packet *packet, void *bytes, size_t size)
{
    memcpy(bytes, packet->bytes + packet->size, size);
    packet->size += size;
}

/* Points into the packet. */
static inline char *packet_take_string(struct packet *packet)
{
    if (!packet->bytes[packet->size++]) {
        return NULL;
    }
    char *string = packet->bytes + packet->size;
    packet->size += strlen(string) + 1;
    return string;
}

/* Takes a string and appends its bytes to `to`. Returns the copy, or NULL if no room. */
static inline char *packet_move_string(struct packet *packet, struct packet *to)
{
    const char *string = packet_take_string(packet);
    if (!string) {
        return NULL;
    }
    size_t start = to->size;
    packet_put(to, string, (size_t)(packet->bytes + packet->size - string));
    return packet_fits(to) ? to->bytes + start : NULL;
}

#define PACKET_PUT(packet, variable) packet_put(packet, &(variable), sizeof(variable))
#define PACKET_TAKE(packet, variable) packet_take(packet, &(variable), sizeof(variable))

#endif
