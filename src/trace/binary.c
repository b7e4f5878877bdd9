#include "trace/binary.h"

#include <endian.h>
#include <inttypes.h>
#include <stddef.h>
#include <string.h>

struct __attribute__((packed)) oracle_record {
    uint32_t time;
    uint64_t key;
    uint32_t size;
    uint64_t next_access; /* an index from 1; for never, -1 or the largest signed number */
};

#define INDEX_MAX (UINT64_C(1) << 40)

bool binary_is_oracle_general(struct stream *stream)
{
    size_t count = stream_want(stream, STREAM_CAPACITY) / sizeof(struct oracle_record);
    for (size_t i = 0; i < count; i++) {
        struct oracle_record record;
        memcpy(&record, stream->next + i * sizeof record, sizeof record);
        uint64_t next = le64toh(record.next_access);
        if (next != UINT64_MAX && next != INT64_MAX && (next <= i || next >= INDEX_MAX)) {
            return false;
        }
    }
    return count > 0;
}

static inline size_t record_size(enum reader_format format)
{
    if (format == FORMAT_ORACLE_GENERAL) {
        return sizeof(struct oracle_record);
    }
    return format == FORMAT_BE32 ? sizeof(uint32_t) : sizeof(uint64_t);
}

static inline uint64_t key_at(const char *record, enum reader_format format)
{
    if (format == FORMAT_BE32) {
        uint32_t key = 0;
        memcpy(&key, record, sizeof key);
        return be32toh(key);
    }
    uint64_t key = 0;
    if (format == FORMAT_BE64) {
        memcpy(&key, record, sizeof key);
        return be64toh(key);
    }
    memcpy(&key, record + offsetof(struct oracle_record, key), sizeof key);
    return le64toh(key);
}

size_t binary_read(struct stream *stream, enum reader_format format, uint64_t *keys, size_t room)
{
    size_t size = record_size(format);
    size_t count = 0;
    while (count < room) {
        size_t available = stream_want(stream, size);
        if (available < size) {
            if (available > 0) {
                message_set(stream->problem,
                            "byte %" PRIu64 ": ends %zu bytes into a record of %zu. It is cut "
                            "short, or of another format",
                            stream_offset(stream), available, size);
            }
            break;
        }
        size_t end = available / size < room - count ? count + available / size : room;
        const char *record = stream->next;
        for (; count < end; record += size) {
            keys[count++] = key_at(record, format);
        }
        stream->next = record;
    }
    return count;
}
