/* Where each binary format keeps its fields, and the loop over its records. */
#include "trace/binary.h"

#include <endian.h>
#include <inttypes.h>
#include <string.h>

enum key_type {
    KEY_LE64,
    KEY_BE32,
    KEY_BE64
};

/* Places are in bytes from the record's start. */
struct record_layout {
    size_t size;
    enum key_type key_type;
    size_t key_at;
    size_t size_at;    /* of the request: a u32, in bytes; 0 if there is none */
    size_t command_at; /* vscsi: a u16, followed by one whose high byte is the version */
    uint8_t version;   /* 0 unless it is vscsi */
};

static const struct record_layout be32 = {.size = 4, .key_type = KEY_BE32};
static const struct record_layout be64 = {.size = 8, .key_type = KEY_BE64};
static const struct record_layout oracle_general = {.size = 24, .key_at = 4, .size_at = 12};
static const struct record_layout vscsi_1 = {
    .size = 32, .key_at = 16, .size_at = 4, .command_at = 12, .version = 1};
static const struct record_layout vscsi_2 = {
    .size = 40, .key_at = 16, .size_at = 8, .command_at = 0, .version = 2};

enum {
    NEXT_ACCESS_AT = 16 /* an index from 1; for never, -1 or the largest signed number */
};

#define INDEX_MAX (UINT64_C(1) << 40)

static inline uint32_t load_32(const char *bytes)
{
    uint32_t value = 0;
    memcpy(&value, bytes, sizeof value);
    return value;
}

static inline uint64_t load_64(const char *bytes)
{
    uint64_t value = 0;
    memcpy(&value, bytes, sizeof value);
    return value;
}

static inline uint64_t key_of(const char *record, const struct record_layout *layout)
{
    if (layout->key_type == KEY_LE64) {
        return le64toh(load_64(record + layout->key_at));
    }
    return layout->key_type == KEY_BE32 ? be32toh(load_32(record)) : be64toh(load_64(record));
}

static uint32_t size_of(const char *record, const struct record_layout *layout)
{
    return le32toh(load_32(record + layout->size_at));
}

static bool has_version(const char *record, const struct record_layout *layout)
{
    return (uint8_t)record[layout->command_at + 3] == layout->version;
}

bool binary_is_oracle_general(struct stream *stream)
{
    size_t count = stream_want(stream, STREAM_CAPACITY) / oracle_general.size;
    for (size_t i = 0; i < count; i++) {
        uint64_t next = le64toh(load_64(stream->next + i * oracle_general.size + NEXT_ACCESS_AT));
        if (next != UINT64_MAX && next != INT64_MAX && (next <= i || next >= INDEX_MAX)) {
            return false;
        }
    }
    return count > 0;
}

/* The share of the first records that are whole commands of this version. */
static double share_like(struct stream *stream, const struct record_layout *layout)
{
    size_t count = stream_want(stream, STREAM_CAPACITY) / layout->size;
    size_t like = 0;
    for (size_t i = 0; i < count; i++) {
        const char *record = stream->next + i * layout->size;
        like += has_version(record, layout) && record[layout->command_at + 1] == 0 &&
                size_of(record, layout) % SECTOR_SIZE == 0;
    }
    return count ? (double)like / (double)count : 0;
}

bool binary_is_vscsi(struct stream *stream)
{
    return share_like(stream, &vscsi_1) == 1 || share_like(stream, &vscsi_2) == 1;
}

static const struct record_layout *layout_of(struct stream *stream, enum reader_format format)
{
    if (format == FORMAT_VSCSI) {
        return share_like(stream, &vscsi_2) > share_like(stream, &vscsi_1) ? &vscsi_2 : &vscsi_1;
    }
    if (format == FORMAT_ORACLE_GENERAL) {
        return &oracle_general;
    }
    return format == FORMAT_BE32 ? &be32 : &be64;
}

bool binary_start(struct binary *binary, struct stream *stream, enum reader_format format,
                  struct paging paging)
{
    if (paging.page_size && !paging.offset_unit && format != FORMAT_VSCSI) {
        return message_set(stream->problem, "does not tell what its keys count: pass --offset-unit "
                                            "with 1 for bytes, or 512 for sectors");
    }
    paging.offset_unit = paging.offset_unit ? paging.offset_unit : SECTOR_SIZE;
    paging.size_unit = paging.size_unit ? paging.size_unit : 1;
    *binary = (struct binary){.record = layout_of(stream, format), .paging = paging};
    return true;
}

/* The whole records in the window: none at the end, or with the problem set. */
static size_t records_ahead(struct stream *stream, size_t size)
{
    size_t available = stream_want(stream, size);
    if (available > 0 && available < size) {
        message_set(stream->problem,
                    "byte %" PRIu64 ": ends %zu bytes into a record of %zu. It is cut short, or of "
                    "another format",
                    stream_offset(stream), available, size);
    }
    return available / size; /* NOLINT(clang-analyzer-core.DivideZero): every layout has a size */
}

static size_t read_keys(const struct record_layout layout, struct stream *stream, uint64_t *keys,
                        size_t room)
{
    size_t count = 0;
    for (size_t ahead; count < room && (ahead = records_ahead(stream, layout.size)) > 0;) {
        size_t end = ahead < room - count ? count + ahead : room;
        const char *record = stream->next;
        for (; count < end; record += layout.size) {
            keys[count++] = key_of(record, &layout);
        }
        stream->next = record;
    }
    return count;
}

static bool start_request(struct binary *binary, struct stream *stream)
{
    const struct record_layout *layout = binary->record;
    if (records_ahead(stream, layout->size) == 0) {
        return false;
    }
    const char *record = stream->next;
    if (layout->version && !has_version(record, layout)) {
        return stream_fail(stream, "is no record of vscsi, or is of another version than the rest");
    }
    binary->pages = (struct key_run){key_of(record, layout), 1};
    const char *fault = NULL;
    if (binary->paging.page_size) {
        uint32_t size = layout->size_at ? size_of(record, layout) : 1;
        fault = pages_of_request(binary->paging, binary->pages.next, size, &binary->pages);
    }
    if (fault) {
        return stream_fail(stream, fault);
    }
    stream->next += layout->size;
    return true;
}

size_t binary_read(struct binary *binary, struct stream *stream, uint64_t *keys, size_t room)
{
    if (!binary->paging.page_size && !binary->record->version) {
        return read_keys(*binary->record, stream, keys, room);
    }
    size_t count = 0;
    while (count < room && (binary->pages.left > 0 || start_request(binary, stream))) {
        count += key_run_take(&binary->pages, keys + count, room - count);
    }
    return count;
}
