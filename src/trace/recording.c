/* Parses the header, the names and the requests of a recorded run. */
#include "trace/recording.h"

#include <endian.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum {
    NAME_BYTES_MAX = STREAM_CAPACITY / 4
};

bool recording_is_one(struct stream *stream)
{
    return stream_starts_with(stream, TRACE_MAGIC, strlen(TRACE_MAGIC));
}

static bool take_settings(struct recording *recording, const struct trace_header *header)
{
    struct sacache_config *settings = &recording->settings;
    uint32_t rehash = le32toh(header->rehash);
    *settings = (struct sacache_config){
        .entries = le64toh(header->entries),
        .entry_size = le32toh(header->block),
        .rehash_period = le64toh(header->rehash_period),
        .seed = le64toh(header->seed),
        .ways = le32toh(header->ways),
        .rehash = (enum sacache_rehash)rehash,
    };
    recording->policy = le32toh(header->flags) & TRACE_FLAG_S3FIFO ? SACACHE_POLICY_S3FIFO
                        : le32toh(header->flags) & TRACE_FLAG_KEEP ? SACACHE_POLICY_KEEP
                                                                   : SACACHE_POLICY_LRU;
    recording->forked = le32toh(header->flags) & TRACE_FLAG_FORKED;
    recording->adapted = le32toh(header->flags) & TRACE_FLAG_ADAPT;
    return settings->ways > 0 && settings->entries >= settings->ways &&
           settings->entries <= SACACHE_ENTRIES_MAX + SACACHE_WAYS_MAX &&
           settings->entries % settings->ways == 0 && rehash <= SACACHE_REHASH_OFF &&
           settings->rehash_period > 0;
}

bool recording_start(struct recording *recording, struct stream *stream)
{
    struct trace_header header;
    if (!recording_is_one(stream)) {
        return message_set(stream->problem, "does not begin with " TRACE_MAGIC
                                            ", so SACACHE_TRACE did not write it");
    }
    size_t available = stream_want(stream, STREAM_CAPACITY);
    if (available < sizeof header) {
        return message_set(stream->problem, "is cut short within its header");
    }
    memcpy(&header, stream->next, sizeof header);
    uint32_t version = le32toh(header.version);
    if (version != TRACE_VERSION && version != TRACE_VERSION_SHARED) {
        return message_set(stream->problem,
                           "is a trace of format %" PRIu32
                           ", and this sacache reads formats %d and %d",
                           version, TRACE_VERSION, TRACE_VERSION_SHARED);
    }
    size_t size = le32toh(header.header_size);
    size_t id_size = version == TRACE_VERSION_SHARED ? sizeof recording->share : 0;
    if (size < sizeof header + id_size || size > available || !take_settings(recording, &header)) {
        return message_set(stream->problem, "has a damaged header");
    }
    recording->header = header;
    memcpy(&recording->share, stream->next + sizeof header, id_size);
    recording->share = le64toh(recording->share);
    stream->next += size;
    return true;
}

static inline struct trace_record record_at(const char *bytes)
{
    struct trace_record record;
    memcpy(&record, bytes, sizeof record);
    return (struct trace_record){le64toh(record.fingerprint), le16toh(record.function)};
}

static inline bool is_named(char *const *names, size_t count, size_t function)
{
    return function < count && names[function];
}

static bool keep_name(struct recording *recording, size_t function, const char *name, size_t length)
{
    if (function >= recording->name_count) {
        char **names = reallocarray(recording->names, function + 1, sizeof *names);
        if (!names) {
            return false;
        }
        recording->names = names;
        while (recording->name_count <= function) {
            names[recording->name_count++] = NULL;
        }
    }
    free(recording->names[function]);
    recording->names[function] = strndup(name, length);
    return recording->names[function] != NULL;
}

static bool read_name(struct recording *recording, struct stream *stream, uint64_t word)
{
    size_t function = word & UINT16_MAX;
    uint64_t length = word >> 16;
    if (function >= (recording->share ? TRACE_RECORD_SEQUENCE : TRACE_FUNCTIONS_MAX) ||
        length > NAME_BYTES_MAX) {
        return stream_fail(stream, "the record of a function's name is damaged");
    }
    size_t size = sizeof(struct trace_record) + length;
    if (stream_want(stream, size) < size) {
        return false;
    }
    if (!keep_name(recording, function, stream->next + sizeof(struct trace_record), length)) {
        return message_set(stream->problem, "out of memory");
    }
    stream->next += size;
    return true;
}

/* A record that is no request. False at a cut, or with the problem set. */
static bool read_other(struct recording *recording, struct stream *stream)
{
    struct trace_record record = record_at(stream->next);
    if (record.function == TRACE_RECORD_NAME) {
        return read_name(recording, stream, record.fingerprint);
    }
    if (record.function == TRACE_RECORD_SEQUENCE && recording->share) {
        if (record.fingerprint < recording->sequence || record.fingerprint > INT64_MAX) {
            return stream_fail(stream, "the requests are out of order");
        }
        /* Those before the first may be an earlier run's. */
        recording->skipped += recording->sequence ? record.fingerprint - recording->sequence : 0;
        recording->sequence = record.fingerprint;
        stream->next += sizeof record;
        return true;
    }
    if (record.function != TRACE_RECORD_END) {
        return stream_fail(stream, "a request is of a function that the trace has not named");
    }
    stream->next += sizeof record;
    recording->whole = stream_want(stream, 1) == 0;
    return !recording_is_one(stream) ||
           stream_fail(stream, "a second trace begins here. Replay each by itself");
}

size_t recording_read(struct recording *recording, struct stream *stream, uint64_t *keys,
                      uint16_t *functions, size_t room)
{
    size_t count = 0;
    while (count < room &&
           stream_want(stream, sizeof(struct trace_record)) >= sizeof(struct trace_record)) {
        /* No store can alias a copy. */
        char *const *names = recording->names;
        size_t name_count = recording->name_count;
        const char *at = stream->next;
        const char *last = stream->end - sizeof(struct trace_record);
        for (; count < room && at <= last && is_named(names, name_count, record_at(at).function);
             count++) {
            keys[count] = record_at(at).fingerprint;
            functions[count] = record_at(at).function;
            at += sizeof(struct trace_record);
        }
        recording->sequence += (size_t)(at - stream->next) / sizeof(struct trace_record);
        stream->next = at;
        if (count < room && at <= last && !read_other(recording, stream)) {
            break;
        }
    }
    return count;
}

void recording_release(struct recording *recording)
{
    for (size_t i = 0; i < recording->name_count; i++) {
        free(recording->names[i]);
    }
    free(recording->names);
}
