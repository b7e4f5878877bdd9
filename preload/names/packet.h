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

/* Leaves room for what is not known yet, and returns where. */
static inline size_t packet_reserve(struct packet *packet, size_t size)
{
    packet->size += size;
    return packet->size - size;
}

static inline void packet_fill(struct packet *packet, size_t start, const void *bytes, size_t size)
{
    if (packet_fits(packet) && size) {
        memcpy(packet->bytes + start, bytes, size);
    }
}

static inline void packet_put(struct packet *packet, const void *bytes, size_t size)
{
    packet_fill(packet, packet_reserve(packet, size), bytes, size);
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

#define PACKET_PUT(packet, variable) packet_put(packet, &(variable), sizeof(variable))
#define PACKET_TAKE(packet, variable) packet_take(packet, &(variable), sizeof(variable))

#endif
