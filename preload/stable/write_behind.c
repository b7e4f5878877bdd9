/* A few buffers, each for the version that hashes to it. Whoever finds one busy does without. */
#include "stable/write_behind.h"

#include "cache/bounds.h"
#include "runtime/forks.h"
#include "runtime/lazy.h"
#include "stable/open_files.h"

enum {
    BUFFER_COUNT = 8,
    BUFFER_SIZE = 256 << 10,
    PIECE_MAX = BUFFER_SIZE / 2,
};

struct buffer {
    struct contents contents;
    uint64_t file_size;
    uint64_t offset;
    uint64_t missing; /* how much the store lacked from there on, within our size */
    char path[STABLE_PATH_MAX];
    char bytes[BUFFER_SIZE];
};

static struct slot_state {
    atomic_flag is_busy;
    _Atomic size_t size;
    _Atomic(void *) buffer;
} slots[BUFFER_COUNT];

static struct slot_state *slot_of(const struct contents *contents)
{
    return &slots[contents->version.low % BUFFER_COUNT];
}

static enum outcome flush(struct slot_state *slot)
{
    const struct buffer *buffer = slot->buffer;
    size_t size = atomic_exchange(&slot->size, 0);
    if (!size || !open_files_have_room()) {
        return OUTCOME_MISS;
    }
    struct store_original original = {contents_key(&buffer->contents), buffer->file_size,
                                      buffer->path};
    return contents_add(&buffer->contents, &original, buffer->bytes, size, buffer->offset);
}

static uint64_t missing_after(const struct buffer *buffer, size_t size)
{
    uint64_t limit = smaller(BUFFER_SIZE, buffer->file_size - buffer->offset) - size;
    struct store_stretch stretch =
        store_stretch_at(contents_home(&buffer->contents), contents_key(&buffer->contents),
                         buffer->offset + size, limit);
    return stretch.held ? 0 : stretch.length;
}

bool write_behind_knows_missing(const struct contents *contents, uint64_t start, uint64_t end)
{
    struct slot_state *slot = slot_of(contents);
    if (!slot->size || atomic_flag_test_and_set(&slot->is_busy)) {
        return false;
    }
    const struct buffer *buffer = slot->buffer;
    bool is_missing = slot->size && versions_equal(buffer->contents.version, contents->version) &&
                      start >= buffer->offset && end <= buffer->offset + buffer->missing;
    atomic_flag_clear(&slot->is_busy);
    return is_missing;
}

enum outcome write_behind_add(const struct contents *contents,
                              const struct store_original *original, const char *bytes, size_t size,
                              uint64_t offset)
{
    struct slot_state *slot = slot_of(contents);
    bool gathers = contents_home(contents) && size <= PIECE_MAX && size < original->size;
    struct buffer *buffer = gathers ? lazy_pages(&slot->buffer, sizeof *buffer) : NULL;
    if (!buffer || atomic_flag_test_and_set(&slot->is_busy)) {
        return contents_add(contents, original, bytes, size, offset);
    }
    /* A read that is not of whole blocks fetches the last one again. */
    uint64_t into = offset - buffer->offset;
    if (!versions_equal(buffer->contents.version, contents->version) || into > slot->size ||
        into + size > BUFFER_SIZE) {
        flush(slot);
    }
    if (!slot->size) {
        buffer->contents = *contents;
        buffer->file_size = original->size;
        buffer->offset = offset;
        buffer->missing = size + missing_after(buffer, size);
        memcpy(buffer->path, original->path, strlen(original->path) + 1);
        into = 0;
    }
    memcpy(buffer->bytes + into, bytes, size);
    slot->size = into + size > slot->size ? into + size : slot->size;
    enum outcome outcome = offset + size == original->size ? flush(slot) : OUTCOME_MISS;
    atomic_flag_clear(&slot->is_busy);
    return outcome;
}

static void flush_if_free(struct slot_state *slot)
{
    if (slot->size && !forks_memory_is_borrowed() && !atomic_flag_test_and_set(&slot->is_busy)) {
        flush(slot);
        atomic_flag_clear(&slot->is_busy);
    }
}

void write_behind_flush(const struct contents *contents)
{
    flush_if_free(slot_of(contents));
}

__attribute__((destructor)) static void flush_all(void)
{
    for (int i = 0; i < BUFFER_COUNT; i++) {
        flush_if_free(&slots[i]);
    }
}
