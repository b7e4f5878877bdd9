/* A libFuzzer target. The first two bytes choose the options, and the rest is the file. */
#include "cache/hash.h"
#include "trace/reader.h"

#include <assert.h>

enum {
    ROOM_MAX = 256,
    REQUESTS_MAX = 4 * 7 * ROOM_MAX /* a few bytes of ARC, or of zstd, can stand for millions */
};

static struct reader_options options_from(const uint8_t *bytes)
{
    static const char *const columns[] = {NULL, NULL, "2", "lbn"};
    static const char *const names[] = {NULL, "t.csv", "t.arc.gz", "t.be32"};
    struct reader_options options = {
        .format = bytes[0] % FORMAT_COUNT,
        .file_name = names[bytes[0] >> 3 & 3],
        .header = (bytes[1] & 3) % 3,
        .skip = bytes[1] >> 2 & 1,
        .string_keys = bytes[1] >> 3 & 1,
    };
    if (options.format == FORMAT_DETECT || options.format == FORMAT_CSV) {
        options.column = columns[bytes[1] >> 4 & 3];
        options.delimiter = "\0\0; "[bytes[1] >> 6];
    }
    return options;
}

/* A digest of the keys, with every problem the same. */
static uint64_t read_all(const uint8_t *bytes, size_t size, size_t room)
{
    FILE *file = fmemopen((void *)(bytes + 2), size - 2, "r");
    struct reader_options options = options_from(bytes);
    struct reader reader;
    uint64_t keys[ROOM_MAX];
    uint16_t functions[ROOM_MAX];
    uint64_t digest = 1;
    assert(file);
    reader_open(&reader, file, &options);
    for (size_t count = room; count == room && reader.requests < REQUESTS_MAX;) {
        count = reader_read(&reader, keys, functions, room);
        assert(count <= room);
        for (size_t i = 0; i < count; i++) {
            assert(reader.format != FORMAT_SACACHE || reader.recording.names[functions[i]]);
            digest = hash_mix(digest + keys[i]);
        }
    }
    bool failed = message_is_set(&reader.problem);
    reader_close(&reader);
    fclose(file);
    return failed ? 0 : digest;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    if (size > 2) {
        uint64_t in_large_batches = read_all(bytes, size, ROOM_MAX);
        uint64_t in_small_batches = read_all(bytes, size, 7);
        assert(in_large_batches == in_small_batches);
    }
    return 0;
}
