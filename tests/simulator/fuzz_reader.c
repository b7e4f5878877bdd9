/* A libFuzzer target. The first three bytes choose the options, and the rest is the file. */
#include "cache/hash.h"
#include "trace/reader.h"

#include <assert.h>

enum {
    OPTION_BYTES = 3,
    ROOM_MAX = 256,
    REQUESTS_MAX = 4 * 7 * ROOM_MAX /* a few bytes of ARC, a size or zstd can stand for millions */
};

static struct reader_options options_from(const uint8_t *bytes)
{
    static const char *const columns[] = {NULL, NULL, NULL, NULL, "2", "lbn", "3,1", "lbn,disk"};
    static const char *const size_columns[] = {NULL, NULL, "none", "2"};
    static const char *const names[] = {NULL, "t.csv", "t.arc.gz", "t.be32"};
    static const uint64_t page_sizes[] = {0, 4096, 1, UINT64_MAX};
    static const uint64_t units[] = {0, 1, 512, UINT64_C(1) << 63};
    struct reader_options options = {
        .format = (bytes[0] & 15) % FORMAT_COUNT,
        .file_name = names[bytes[0] >> 4 & 3],
        .header = (bytes[0] >> 6) % 3,
        .skip = bytes[1] & 1,
        .string_keys = (bytes[1] >> 1 & 3) == 1,
        .hex_keys = (bytes[1] >> 1 & 3) == 2,
        .paging = {page_sizes[bytes[2] & 3], units[bytes[2] >> 2 & 3], units[bytes[2] >> 4 & 3]},
        .size_column = size_columns[bytes[2] >> 6],
    };
    if (options.format == FORMAT_DETECT || options.format == FORMAT_CSV) {
        options.column = columns[bytes[1] >> 3 & 7];
        options.delimiter = "\0\0; "[bytes[1] >> 6];
    }
    return options;
}

/* A digest of the keys, with every problem the same. */
static uint64_t read_all(const uint8_t *bytes, size_t size, size_t room)
{
    FILE *file = fmemopen((void *)(bytes + OPTION_BYTES), size - OPTION_BYTES, "r");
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
    if (size > OPTION_BYTES) {
        uint64_t in_large_batches = read_all(bytes, size, ROOM_MAX);
        uint64_t in_small_batches = read_all(bytes, size, 7);
        assert(in_large_batches == in_small_batches);
    }
    return 0;
}
