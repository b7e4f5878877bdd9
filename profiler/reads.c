/* Reads of files, block by block, and those that stdio makes from inside libc. */
#include "descriptors.h"
#include "runtime/symbols.h"
#include "sightings.h"

#include <stdio.h>
#include <sys/auxv.h>
#include <sys/mman.h>
#include <unistd.h>

/* Costs in nanoseconds, as reads/accounts.c expects them. */
enum {
    HIT_BY_OFFSET = 150,
    HIT_BY_POSITION = 800,
    STABLE_HIT = 1000,
    BYTES_PER_NANOSECOND = 16,
    COPY_BYTES_PER_NANOSECOND = 1,     /* into fresh pages: a store, or a small file's copy */
    STORED_AT_FIRST_SIGHT = 32 * 1000, /* if the real call costs this much for each block */
};

enum {
    AT_POSITION = -1,
    READ_SLOT = 14, /* in glibc's struct _IO_jump_t */
};

struct span {
    uint64_t first;
    uint64_t end;
    bool continues; /* it began inside the block in which the last read ended */
};

static _Atomic uint64_t blocks_stored;

/* To go on reading within a block is no new sighting of it. */
static struct span span_of(const struct descriptor *descriptor, int64_t offset, long size)
{
    bool continues = offset == descriptor->read_until && offset % PROFILE_BLOCK;
    uint64_t last = (uint64_t)(offset + (size ? size - 1 : 0)) / PROFILE_BLOCK;
    return (struct span){(uint64_t)offset / PROFILE_BLOCK + continues, last + 1, continues};
}

static bool was_read_in_run(struct descriptor *descriptor, struct path_record *record,
                            struct span span)
{
    bool all = !span.continues || descriptor->was_read_in_run;
    for (uint64_t block = span.first; block < span.end; block++) {
        descriptor->was_read_in_run = sightings_note_in_run(key_of_block(record->hash, block));
        record->blocks += !descriptor->was_read_in_run;
        all &= descriptor->was_read_in_run;
    }
    return all;
}

static void note_store(void)
{
    uint64_t stored = ++blocks_stored;
    if (stored > profile->most_blocks) {
        profile->most_blocks = stored;
    }
}

static bool was_stored(const struct timing *timing, struct descriptor *descriptor,
                       int64_t written_at, struct span span)
{
    int64_t blocks = (int64_t)(span.end - span.first);
    bool costly = timing->ended - timing->began > STORED_AT_FIRST_SIGHT * blocks;
    uint64_t contents = key_with(descriptor->contents, (uint64_t)written_at);
    bool all = !span.continues || descriptor->was_stored;
    for (uint64_t block = span.first; block < span.end; block++) {
        unsigned sightings = sightings_note_in_process(key_of_block(contents, block));
        if (sightings == 1) {
            note_store();
        }
        all &= sightings >= (costly ? 1 : SIGHTINGS_BEFORE_HIT);
        descriptor->was_stored = sightings > 0;
    }
    return all;
}

/* The rules of docs/freshness.md. After a barrier a hit needs a check, which costs as much. */
static bool group_would_hit(const struct timing *timing, struct descriptor *descriptor,
                            int64_t written_at, struct span span)
{
    if (descriptor->direct || descriptor->filesystem == FILESYSTEM_MEMORY ||
        timing->began < descriptor->settles_at || timing->began - written_at < SECOND) {
        return false;
    }
    bool needs_check =
        staleness.shares_memory || !profile->ttl || descriptor->barriers != staleness.barriers;
    bool stored = was_stored(timing, descriptor, written_at, span);
    staleness.barriers += !stored; /* the kernel's answer may tell the process something */
    descriptor->barriers = staleness.barriers;
    return stored && !needs_check;
}

static void note_read(const struct timing *timing, int fd, long size, int64_t offset)
{
    struct descriptor *descriptor = size >= 0 ? descriptors_examine(fd) : NULL;
    struct path_record *record = descriptor ? descriptor->path : NULL;
    bool moves = offset == AT_POSITION;
    if (record && descriptor->is_file && moves) {
        offset = KERNEL(lseek, fd, 0, SEEK_CUR) - size;
    }
    if (!record || !descriptor->is_file || offset < 0) {
        staleness.barriers++;
        return;
    }
    measure_count(timing, &profile->file_time);
    struct span span = span_of(descriptor, offset, size);
    if (was_read_in_run(descriptor, record, span) && !descriptor->direct) {
        long speed = record->is_large ? BYTES_PER_NANOSECOND : COPY_BYTES_PER_NANOSECOND;
        measure_repeat(timing, &record->stable[FILE_READ], STABLE_HIT + size / speed);
    } else {
        record->stable[FILE_READ].cost += size / COPY_BYTES_PER_NANOSECOND;
    }
    if (size == 0) {
        staleness.barriers++;
    } else if (group_would_hit(timing, descriptor, record->written_at, span)) {
        int64_t cost = (moves ? HIT_BY_POSITION : HIT_BY_OFFSET) + size / BYTES_PER_NANOSECOND;
        record->group_saving += measure_repeat(timing, &profile->groups[GROUP_READ], cost);
    }
    descriptor->read_until = offset + size;
}

#define READS(name, offset) MEASURED(name, note_read(&timing, (int)a, result, offset))

/* clang-format off */
READS(read, AT_POSITION) READS(__read_chk, AT_POSITION) READS(readv, AT_POSITION)
READS(pread, d) READS(pread64, d) READS(__pread_chk, d) READS(__pread64_chk, d)
READS(preadv, d) READS(preadv64, d) READS(preadv2, d) READS(preadv64v2, d)
    /* clang-format on */

    static ssize_t (*libc_stream_read)(FILE *stream, void *to, ssize_t size);

static ssize_t stream_read(FILE *stream, void *to, ssize_t size)
{
    struct timing timing = measure_begin();
    ssize_t result = libc_stream_read(stream, to, size);
    if (measure_stop(&timing)) {
        note_read(&timing, stream->_fileno, result, AT_POSITION);
        measure_finish(&timing);
    }
    return result;
}

/* The page stays writable: it may share that with libc's data, and this run is only measured. */
static void hook_table(const char *name)
{
    void **table = symbols_search(symbols_own_object(), name);
    if (table && table[READ_SLOT] == (void *)libc_stream_read) {
        uintptr_t page_size = getauxval(AT_PAGESZ);
        uintptr_t page = (uintptr_t)&table[READ_SLOT] / page_size * page_size;
        if (KERNEL(mprotect, page, page_size, PROT_READ | PROT_WRITE) == 0) {
            table[READ_SLOT] = (void *)stream_read;
        }
    }
}

__attribute__((constructor)) static void hook_stdio(void)
{
    libc_stream_read = symbols_search(symbols_own_object(), "_IO_file_read");
    if (profile && libc_stream_read) {
        hook_table("_IO_file_jumps");
        hook_table("_IO_wfile_jumps");
    }
}
