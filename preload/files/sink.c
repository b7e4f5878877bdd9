#include "files/sink.h"

#include <limits.h>
#include <string.h>

size_t sink_size(const struct iovec *parts, int count)
{
    if (count <= 0 || count > IOV_MAX || !sink_address_is_plausible(parts, sizeof *parts)) {
        return 0;
    }
    size_t total = 0;
    for (const struct iovec *part = parts; part < parts + count; part++) {
        if (part->iov_len > SINK_SIZE_MAX - total ||
            ((part->iov_len || part->iov_base) &&
             !sink_address_is_plausible(part->iov_base, part->iov_len))) {
            return 0;
        }
        total += part->iov_len;
    }
    return total;
}

/* The next stretch of at most `*size` bytes. */
static char *take(struct sink *sink, size_t *size)
{
    while (sink->used == sink->part->iov_len) {
        sink->part++;
        sink->used = 0;
    }
    char *start = (char *)sink->part->iov_base + sink->used;
    size_t room = sink->part->iov_len - sink->used;
    *size = *size < room ? *size : room;
    sink->used += *size;
    return start;
}

void *sink_peek(struct sink *sink, size_t size)
{
    struct sink ahead = *sink;
    size_t stretch = size;
    void *start = take(&ahead, &stretch);
    return stretch == size ? start : NULL;
}

void sink_skip(struct sink *sink, size_t size)
{
    for (size_t stretch = size; size; stretch = size -= stretch) {
        take(sink, &stretch);
    }
}

void sink_write(struct sink *sink, const char *bytes, size_t size)
{
    for (size_t stretch = size; size; bytes += stretch, stretch = size -= stretch) {
        char *start = take(sink, &stretch);
        memcpy(start, bytes, stretch);
    }
}

bool sink_equals(struct sink *sink, const char *bytes, size_t size)
{
    for (size_t stretch = size; size; bytes += stretch, stretch = size -= stretch) {
        const char *start = take(sink, &stretch);
        if (memcmp(start, bytes, stretch) != 0) {
            return false;
        }
    }
    return true;
}
