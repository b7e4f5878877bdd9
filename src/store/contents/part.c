/* Adding to a part, reading it, and completing it. */
#include "store/contents/part.h"

#include "cache/bounds.h"
#include "cache/geometry.h"
#include "cache/system_call.h"
#include "store/contents/checksum.h"
#include "store/contents/io.h"
#include "store/contents/whole.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

enum {
    BLOCK = STORE_BLOCK,
    CHUNK_BLOCKS = POLICY_CHUNK / BLOCK,
    LENGTH_BITS = 13,
    MEASURE_EVERY = 256 << 10, /* members that add the same blocks at once all pay, until then */
};

/* Each word is a checksum above a length. What reaches the end of the file reaches the block's. */
struct entry {
    uint64_t head;
    uint64_t tail;
};

/* One call's work on a part. It lies in scratch memory. */
struct part {
    struct store *store;
    struct store_key key;
    long data;
    long map;
    uint64_t chunk; /* that `entries` are of */
    struct entry entries[CHUNK_BLOCKS];
    char block[BLOCK];
};

_Static_assert(sizeof(struct part) <= SCRATCH_SIZE, "it fits");
_Static_assert(CHUNK_BLOCKS * sizeof(struct entry) == BLOCK, "a chunk has one page of the map");

static size_t length_in(uint64_t word)
{
    return smaller(word % (1 << LENGTH_BITS), BLOCK);
}

static size_t head_end(struct entry entry)
{
    return length_in(entry.head);
}

static size_t tail_start(struct entry entry)
{
    return BLOCK - length_in(entry.tail);
}

static bool is_full(struct entry entry)
{
    return head_end(entry) >= tail_start(entry);
}

/* For the bytes from `start` to `end` of a block, of which the file has `count`. */
static uint64_t word_for(const struct part *part, uint64_t block, const char *bytes, size_t count,
                         size_t start, size_t end)
{
    size_t stop = smaller(end, count);
    size_t from = smaller(start, stop);
    return checksum_piece(part->key, block * BLOCK + start, bytes + from, stop - from)
               << LENGTH_BITS |
           (end - start);
}

static bool is_sound(const struct part *part, uint64_t block, struct entry entry, const char *bytes,
                     size_t count)
{
    return (!entry.head || entry.head == word_for(part, block, bytes, count, 0, head_end(entry))) &&
           (!entry.tail || head_end(entry) == BLOCK ||
            entry.tail == word_for(part, block, bytes, count, tail_start(entry), BLOCK));
}

static void forget_entries(struct part *part)
{
    part->chunk = UINT64_MAX;
}

static struct entry *entry_of(struct part *part, uint64_t block)
{
    if (part->chunk != block / CHUNK_BLOCKS) {
        part->chunk = block / CHUNK_BLOCKS;
        memset(part->entries, 0, sizeof part->entries);
        /* One call, since a short count is the end of the map. */
        SYSTEM_CALL(pread64, part->map, part->entries, sizeof part->entries, part->chunk * BLOCK);
    }
    return &part->entries[block % CHUNK_BLOCKS];
}

static void close_part(struct part *part)
{
    if (part) {
        io_close(part->data);
        io_close(part->map);
        member_return_scratch(part->store, part);
    }
}

/* NULL on failure. */
static struct part *open_part(struct store *store, struct store_key key, int flags, long *error)
{
    struct part *part = member_take_scratch(store);
    *error = -ENOMEM;
    if (!part) {
        return NULL;
    }
    part->store = store;
    part->key = key;
    forget_entries(part);
    part->data = member_open_copy(store, key, COPY_PART, flags | O_RDWR | O_CLOEXEC);
    part->map = part->data < 0 ? part->data
                               : member_open_copy(store, key, COPY_MAP, flags | O_RDWR | O_CLOEXEC);
    if (part->map < 0) {
        *error = part->map;
        close_part(part);
        return NULL;
    }
    *error = 0;
    return part;
}

/* Whether the block is right. If not, it is missing from now on. */
static bool verify(struct part *part, uint64_t block, const char *bytes, size_t count)
{
    struct entry *entry = entry_of(part, block);
    if (is_sound(part, block, *entry, bytes, count)) {
        return true;
    }
    *entry = (struct entry){0};
    if (io_may_reach((block + 1) * sizeof *entry)) {
        io_write(part->map, entry, sizeof *entry, block * sizeof *entry);
    }
    part->store->ledger.header->damaged++;
    return false;
}

/* Into part->block. Returns the count. */
static size_t load_block(struct part *part, uint64_t block)
{
    long count = io_read(part->data, part->block, BLOCK, block * BLOCK);
    return count < 0 ? 0 : (size_t)count;
}

/* Returns how many leading bytes are right. */
static size_t verify_blocks(struct part *part, const char *bytes, size_t length, long count,
                            uint64_t offset)
{
    size_t got = count < 0 ? 0 : (size_t)count;
    size_t sound = got;
    for (size_t at = 0; at < length; at += BLOCK) {
        if (!verify(part, (offset + at) / BLOCK, bytes + at,
                    smaller(got - smaller(got, at), BLOCK))) {
            sound = smaller(sound, at);
        }
    }
    return sound;
}

/* The stretch at `within`, as far as it lies in this block. */
static struct store_stretch stretch_in(struct entry entry, size_t within)
{
    if (is_full(entry) || within >= tail_start(entry)) {
        return (struct store_stretch){true, BLOCK - within};
    }
    bool held = within < head_end(entry);
    return (struct store_stretch){held, (held ? head_end(entry) : tail_start(entry)) - within};
}

static struct store_stretch stretch_at(struct part *part, uint64_t offset, uint64_t limit)
{
    struct store_stretch all = stretch_in(*entry_of(part, offset / BLOCK), offset % BLOCK);
    while (all.length < limit) {
        uint64_t at = offset + all.length;
        struct store_stretch next = stretch_in(*entry_of(part, at / BLOCK), at % BLOCK);
        if (next.held != all.held) {
            break;
        }
        all.length += next.length;
    }
    all.length = smaller(all.length, limit);
    return all;
}

struct store_stretch part_stretch_at(struct store *store, struct store_key key, uint64_t offset,
                                     uint64_t limit)
{
    long error = 0;
    struct part *part = open_part(store, key, 0, &error);
    struct store_stretch stretch =
        part ? stretch_at(part, offset, limit) : (struct store_stretch){false, limit};
    close_part(part);
    return stretch;
}

/*
 * Reads whole blocks in place, or else one block's share, of a range within one chunk. The entries
 * are read before the bytes, and were written after them. Sets `*goes_on` unless it fell short.
 */
static size_t read_some(struct part *part, char *to, size_t length, uint64_t offset, bool *goes_on)
{
    struct store_stretch stretch = stretch_at(part, offset, length);
    size_t within = offset % BLOCK;
    size_t wanted = 0;
    size_t count = 0;
    if (stretch.held && !within && stretch.length >= BLOCK) {
        wanted = stretch.length / BLOCK * BLOCK;
        count = verify_blocks(part, to, wanted, io_read(part->data, to, wanted, offset), offset);
    } else if (stretch.held) {
        wanted = smaller(stretch.length, BLOCK - within);
        size_t got = load_block(part, offset / BLOCK);
        if (verify(part, offset / BLOCK, part->block, got) && got > within) {
            count = smaller(wanted, got - within);
            memcpy(to, part->block + within, count);
        }
    }
    *goes_on = stretch.held && count == wanted;
    return count;
}

long part_read(struct store *store, struct store_key key, void *buffer, size_t length,
               uint64_t offset)
{
    long error = 0;
    struct part *part = open_part(store, key, 0, &error);
    size_t done = 0;
    for (bool goes_on = part != NULL; goes_on && done < length;) {
        uint64_t at = offset + done;
        done += read_some(part, (char *)buffer + done,
                          smaller(length - done, POLICY_CHUNK - at % POLICY_CHUNK), at, &goes_on);
    }
    close_part(part);
    return error ? error : (long)done;
}

long part_check(struct store *store, struct store_key key)
{
    long result = 0;
    struct part *part = open_part(store, key, 0, &result);
    long map_size = part ? SYSTEM_CALL(lseek, part->map, 0, SEEK_END) : 0;
    for (uint64_t block = 0; (long)(block * sizeof(struct entry)) < map_size; block++) {
        const struct entry *entry = entry_of(part, block);
        if (entry->head || entry->tail) {
            result += !verify(part, block, part->block, load_block(part, block));
        }
    }
    close_part(part);
    return result;
}

/*
 * Joins a piece to the head or the tail of its block, in `entries` alone. False if it adds nothing.
 */
static bool join(struct part *part, uint64_t file_size, const char *bytes, size_t length,
                 uint64_t offset, uint64_t **word)
{
    uint64_t block = offset / BLOCK;
    struct entry *entry = entry_of(part, block);
    size_t count = smaller(file_size - block * BLOCK, BLOCK);
    size_t start = offset % BLOCK;
    size_t end = start + length == count ? BLOCK : start + length;
    if (is_full(*entry) || end <= head_end(*entry) || start >= tail_start(*entry)) {
        return false;
    }
    if (length == count) {
        *(*word = &entry->head) = word_for(part, block, bytes, count, 0, BLOCK);
        return true;
    }
    /* What is there already must not get a new checksum unseen. */
    if (start && (start <= head_end(*entry) || (end < BLOCK && end >= tail_start(*entry)))) {
        verify(part, block, part->block, load_block(part, block));
    }
    memcpy(part->block + start, bytes, length);
    if (start <= head_end(*entry)) {
        *(*word = &entry->head) = word_for(part, block, part->block, count, 0, end);
    } else if (end >= tail_start(*entry)) {
        *(*word = &entry->tail) = word_for(part, block, part->block, count, start, BLOCK);
    } else {
        return false;
    }
    return true;
}

static bool chunk_is_empty(const struct part *part)
{
    for (size_t i = 0; i < CHUNK_BLOCKS; i++) {
        if (part->entries[i].head || part->entries[i].tail) {
            return false;
        }
    }
    return true;
}

uint64_t part_cost(uint64_t offset, uint64_t length)
{
    return geometry_round_up(offset % BLOCK + length, BLOCK) + BLOCK;
}

/* Adds to `*cost` the pages that it takes. */
static long write_range(struct part *part, uint64_t file_size, const char *bytes, size_t length,
                        uint64_t offset, uint64_t *cost)
{
    uint64_t *first = NULL;
    uint64_t *last = NULL;
    entry_of(part, offset / BLOCK);
    uint64_t pages = chunk_is_empty(part);
    for (size_t done = 0, piece; done < length; done += piece) {
        uint64_t at = offset + done;
        struct entry before = *entry_of(part, at / BLOCK);
        piece = smaller(length - done, BLOCK - at % BLOCK);
        if (join(part, file_size, bytes + done, piece, at, &last)) {
            first = first ? first : last;
            pages += !before.head && !before.tail;
        }
    }
    if (!first) {
        return 0;
    }
    *cost += pages * BLOCK;
    long result = io_write(part->data, bytes, length, offset);
    uint64_t position = part->chunk * BLOCK + (uint64_t)((char *)first - (char *)part->entries);
    return result < 0
               ? result
               : io_write(part->map, first, (size_t)(last + 1 - first) * sizeof *last, position);
}

uint64_t part_measure(const struct store *store, struct store_key key)
{
    uint64_t cost = 0;
    for (enum copy_kind kind = COPY_PART; kind <= COPY_MAP; kind++) {
        struct store_path path;
        struct stat status = {0};
        if (SYSTEM_CALL(newfstatat, AT_FDCWD, member_copy_path(store, key, kind, &path), &status,
                        AT_SYMLINK_NOFOLLOW) == 0) {
            cost += member_cost(store, &status);
        }
    }
    return cost;
}

/* Returns the first block that is missing or wrong, or else the count of blocks. */
static uint64_t sum_part(struct part *part, uint64_t size, uint64_t *sum)
{
    char *bytes = member_take_scratch(part->store);
    uint64_t sound = bytes ? size : 0;
    forget_entries(part);
    for (uint64_t offset = 0; bytes && offset < size; offset += CHECKSUM_PIECE) {
        size_t piece = smaller(size - offset, CHECKSUM_PIECE);
        struct store_stretch stretch = stretch_at(part, offset, piece);
        size_t right = smaller(
            stretch.held ? stretch.length : 0,
            verify_blocks(part, bytes, piece, io_read(part->data, bytes, piece, offset), offset));
        sound = right < piece ? smaller(sound, offset + right) : sound;
        *sum += checksum_piece(part->key, offset, bytes, piece);
    }
    member_return_scratch(part->store, bytes);
    return sound == size ? geometry_round_up(size, BLOCK) / BLOCK : sound / BLOCK;
}

/*
 * Moves the line's count of leading blocks on, which takes constant time for each block. After a
 * move it looks again, since whoever has just filled that gap may have seen the old count.
 */
static bool seems_complete(struct part *part, struct line *line, uint64_t blocks)
{
    for (uint64_t state = line->state; state & LINE_PART; state = line->state) {
        uint64_t next = state & LINE_DETAIL;
        while (next < blocks && is_full(*entry_of(part, next))) {
            next++;
        }
        if (next >= blocks || (LINE_PART | next) == state) {
            return next >= blocks;
        }
        atomic_compare_exchange_strong(&line->state, &state, LINE_PART | next);
        forget_entries(part);
    }
    return false;
}

static long complete(struct part *part, const struct account *account, uint64_t size)
{
    uint64_t blocks = geometry_round_up(size, BLOCK) / BLOCK;
    uint64_t sum = 0;
    forget_entries(part);
    if (!seems_complete(part, account->line, blocks)) {
        return 0;
    }
    if (tally_get(&part->store->tally, part->key, size, &sum)) {
        return whole_publish(part->store, account, part->data, size, sum, false);
    }
    uint64_t sound = sum_part(part, size, &sum);
    uint64_t state = account->line->state;
    if (sound == blocks) {
        return whole_publish(part->store, account, part->data, size, sum, true);
    }
    if (state & LINE_PART) {
        atomic_compare_exchange_strong(&account->line->state, &state, LINE_PART | sound);
    }
    return 0;
}

long part_add(struct store *store, const struct account *account, uint64_t file_size,
              const void *bytes, size_t length, uint64_t offset, uint64_t prepaid)
{
    const struct ledger *ledger = &store->ledger;
    struct line *line = account->line;
    uint64_t cost = 0;
    long result = 0;
    struct part *part = open_part(store, account->key, O_CREAT, &result);
    uint64_t none = 0;
    bool is_new = part && atomic_compare_exchange_strong(&line->state, &none, LINE_PART);
    if (part) {
        result = write_range(part, file_size, bytes, length, offset, &cost);
    }
    /* Unless its charge has been set meanwhile. */
    if (line->charge >= prepaid) {
        ledger_charge(ledger, account, cost - prepaid);
    }
    uint64_t charge = line->charge;
    if (line->state & LINE_PART && (is_new || result < 0 || charge % MEASURE_EVERY < cost)) {
        ledger_set_charge(ledger, account, part_measure(store, account->key));
    }
    /* A part that lacks only what was just added is charged its size, unless it is compressed. */
    uint64_t gap = line->state & LINE_DETAIL;
    if (result == 0 &&
        (charge >= file_size || (gap >= offset / BLOCK && gap <= (offset + length - 1) / BLOCK))) {
        result = complete(part, account, file_size);
    }
    close_part(part);
    return result;
}
