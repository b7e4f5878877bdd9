/* Replays a cached listing through readdir, or records one as the program reads it. */
#include "opens/streams.h"

#include "opens/opening.h"
#include "runtime/lazy.h"
#include "runtime/real.h"
#include "stable/listings.h"
#include "stable/memory_file.h"
#include "stable/rehearsal.h"
#include "watch/descriptors.h"
#include "watch/events.h"

#include <fcntl.h>
#include <pthread.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    LISTING_SIZE_MAX = 64 << 20,
    FOLDER_FLAGS = O_RDONLY | O_DIRECTORY | O_NONBLOCK,
};

enum stream_mode {
    STREAM_REPLAYING,
    STREAM_RECORDING,
    STREAM_PASSING,
};

/* From the host's malloc, as the DIR is. Entries that were handed out last until it is closed. */
struct stream {
    DIR *directory;
    int fd;
    enum stream_mode mode;
    bool verifies;
    bool has_begun;
    pthread_mutex_t mutex; /* glibc's readdir may be called by several threads */
    char *entries;
    size_t size;
    size_t room;
    size_t at;
    long position; /* as telldir gives it */
    uint64_t state;
    struct stopwatch stopwatch;
    struct lookup lookup;
};

/* By whether the folder is on a server. */
static struct admission accounts[2] = {ADMISSION_SHAREABLE(8000, 25000, 700, 1000, 600),
                                       ADMISSION_SHAREABLE(300000, 25000, 700, 1000, 600)};

/* By descriptor. */
HOT _Atomic(void *) streams_table;

static struct stream **slot_of(int fd)
{
    return (unsigned)fd < OPEN_FILES_MAX ? (struct stream **)streams_table + fd : NULL;
}

struct stream *streams_search(DIR *directory)
{
    struct stream **slot = directory ? slot_of(REAL(dirfd)(directory)) : NULL;
    return slot && *slot && (*slot)->directory == directory ? *slot : NULL;
}

static struct admission *account_of(const struct stream *stream)
{
    return &accounts[node_is_remote(&stream->lookup.node)];
}

static void discard(struct stream *stream)
{
    int saved_errno = errno;
    free(stream->entries);
    free(stream);
    errno = saved_errno;
}

void stream_free(struct stream *stream)
{
    *slot_of(stream->fd) = NULL;
    discard(stream);
}

/* Programs copy a whole struct dirent from the last entry, so there is room for one after it. */
static bool make_room(struct stream *stream, size_t size)
{
    int saved_errno = errno;
    size_t room = size > 2 * stream->room ? size : 2 * stream->room;
    if (size > stream->room && size <= LISTING_SIZE_MAX) {
        char *entries = realloc(stream->entries, room + sizeof(struct dirent64));
        stream->entries = entries ? entries : stream->entries;
        stream->room = entries ? room : stream->room;
    }
    errno = saved_errno;
    return size <= stream->room;
}

static bool recall(struct stream *stream)
{
    const struct node *node = &stream->lookup.node;
    struct listing listing;
    if (!listings_find(node, stream->state, &listing) || !make_room(stream, listing.size) ||
        !listings_read(node, &listing, stream->entries)) {
        return false;
    }
    stream->verifies = memo_should_verify();
    stream->size = stream->verifies ? 0 : listing.size;
    return !stream->verifies;
}

/* For a good lookup with no error. NULL, with a reason in the lookup, if it is not to be cached. */
static struct stream *prepare(struct lookup *lookup, struct stopwatch stopwatch)
{
    struct admission *account = &accounts[node_is_remote(&lookup->node)];
    if (!S_ISDIR(lookup->node.binding.status.st_mode)) {
        lookup_note(lookup, BYPASS_FAILED);
    } else if (settings.adapt && admission_saving(account) <= 0) {
        lookup_note(lookup, BYPASS_UNPROFITABLE);
    }
    uint64_t state = lookup_is_good(lookup) ? listings_state(&lookup->node) : 0;
    if (!state) {
        lookup_note(lookup, lookup_is_good(lookup) ? BYPASS_RECENTLY_CHANGED : OUTCOME_MISS);
        return NULL;
    }
    int saved_errno = errno;
    struct stream *stream = lazy_pages(&streams_table, OPEN_FILES_MAX * sizeof(struct stream *))
                                ? calloc(1, sizeof *stream)
                                : NULL;
    errno = saved_errno;
    if (!stream) {
        lookup_note(lookup, BYPASS_NO_MEMORY);
        return NULL;
    }
    pthread_mutex_init(&stream->mutex, NULL);
    stream->state = state;
    stream->stopwatch = stopwatch;
    stream->lookup = *lookup;
    stream->mode = recall(stream) ? STREAM_REPLAYING : STREAM_RECORDING;
    return stream;
}

static void probe(const struct stream *stream)
{
    ADMISSION_PROBE(account_of(stream))
    {
        char entries[512];
        long fd = KERNEL(openat, AT_FDCWD, stream->lookup.reached, FOLDER_FLAGS | O_CLOEXEC);
        KERNEL(getdents64, fd, entries, sizeof entries);
        KERNEL(close, fd);
    }
}

static DIR *attach(struct stream *stream, DIR *directory)
{
    struct lookup *lookup = &stream->lookup;
    stream->fd = directory ? REAL(dirfd)(directory) : -1;
    if (!directory && stream->verifies && !opening_agrees(lookup, false)) {
        lookup_mismatch(lookup, &stable_opendir);
    } else if (!directory && !opening_agrees(lookup, false)) {
        lookup_again(lookup, LOOKUP_DISTRUST);
    }
    if (!slot_of(stream->fd)) {
        memo_count(&stable_opendir, BYPASS_FAILED);
        discard(stream);
        return directory;
    }
    if (stream->mode == STREAM_REPLAYING) {
        admission_note_hits(account_of(stream), 1, (struct stopwatch){0});
        probe(stream);
    }
    if (profiling_is_on()) {
        rehearsal_note_open(lookup, FILE_LISTING, stream->fd, stream->verifies);
        if (stream->verifies) {
            rehearsal_note_hit(lookup, FILE_LISTING, admission_expected(&accounts[true], COST_HIT));
        }
    }
    memo_count(&stable_opendir, stream->mode == STREAM_REPLAYING || stream->verifies
                                    ? lookup->outcome
                                    : OUTCOME_MISS);
    stream->directory = directory;
    *slot_of(stream->fd) = stream;
    return directory;
}

/* libc makes a DIR only of a real folder. Behind it goes a file, which nothing can list. */
static DIR *open_copy(struct stream *stream)
{
    int saved_errno = errno;
    DIR *directory = REAL(opendir)("/");
    int fd = directory ? descriptor_created(REAL(dirfd)(directory), 0) : -1;
    int copy = directory ? memory_file_make(stream->lookup.reached, NULL, 0, true) : -1;
    bool placed = copy >= 0 && KERNEL(dup3, copy, fd, O_CLOEXEC) >= 0;
    if (copy >= 0) {
        KERNEL(close, copy);
    }
    if (directory && !(placed && open_files_add(fd, OPEN_COPY, FOLDER_FLAGS, &stream->lookup,
                                                &(struct contents){0}, NULL))) {
        REAL(closedir)(directory);
        directory = NULL;
    }
    errno = saved_errno;
    return directory;
}

static DIR *open_for_real(int folder, const char *path)
{
    if (folder == AT_FDCWD) {
        DIR *directory = REAL(opendir)(path);
        descriptor_created(directory ? REAL(dirfd)(directory) : -1, 0);
        return directory;
    }
    int fd = descriptor_created(REAL(openat)(folder, path, FOLDER_FLAGS | O_CLOEXEC), 0);
    DIR *directory = fd < 0 ? NULL : REAL(fdopendir)(fd);
    if (fd >= 0 && !directory) {
        KERNEL(close, fd);
    }
    return directory;
}

static DIR *open_missing(const struct lookup *lookup)
{
    memo_count(&stable_opendir, lookup->outcome);
    if (lookup->outcome != OUTCOME_HIT || !memo_should_verify()) {
        errno = opening_error(lookup);
        return NULL;
    }
    DIR *directory = open_for_real(lookup->folder, lookup->path);
    if (!opening_agrees(lookup, directory != NULL)) {
        lookup_mismatch(lookup, &stable_opendir);
    }
    return directory;
}

/* The stream that it gets records or verifies, so every entry is the kernel's. */
__attribute__((noinline)) static DIR *open_profiled(int folder, const char *path)
{
    struct profiled_call call = profiling_begin();
    DIR *directory = open_for_real(folder, path);
    if (!profiling_stop(&call)) {
        return directory;
    }
    struct lookup lookup;
    bool is_good = (directory || call.error != EFAULT) &&
                   lookup_path(&lookup, folder, path, true) && lookup_is_good(&lookup);
    struct stream *stream =
        is_good && directory && !lookup.error ? prepare(&lookup, (struct stopwatch){0}) : NULL;
    if (stream) {
        attach(stream, directory);
    } else if (is_good && lookup.error && lookup.outcome == OUTCOME_HIT) {
        rehearsal_note_hit(&lookup, FILE_LISTING, admission_expected(&accounts[true], COST_LOOKUP));
    }
    profiling_end(&call, &profile->file_time);
    return directory;
}

DIR *streams_open(int folder, const char *path)
{
    struct lookup lookup;
    if (profiling_is_on()) {
        return open_profiled(folder, path);
    }
    struct stopwatch stopwatch = admission_start(&accounts[true], COST_REAL);
    if (!lookup_path(&lookup, folder, path, true)) {
        return open_for_real(folder, path);
    }
    if (lookup_is_good(&lookup) && lookup.error) {
        return open_missing(&lookup);
    }
    struct stream *stream = lookup_is_good(&lookup) ? prepare(&lookup, stopwatch) : NULL;
    if (!stream) {
        memo_count(&stable_opendir, lookup.outcome);
        return open_for_real(folder, path);
    }
    DIR *directory =
        stream->mode == STREAM_REPLAYING && open_files_have_room() ? open_copy(stream) : NULL;
    return attach(stream, directory ? directory : open_for_real(folder, path));
}

DIR *streams_open_descriptor(int fd)
{
    struct lookup lookup;
    struct stopwatch stopwatch = admission_start(&accounts[true], COST_REAL);
    DIR *directory = REAL(fdopendir)(fd);
    if (!directory || !lookup_path(&lookup, fd, ".", true)) {
        return directory;
    }
    if (KERNEL(lseek, fd, 0, SEEK_CUR) != 0) {
        lookup_note(&lookup, BYPASS_ARGUMENTS);
    }
    struct stream *stream = lookup_is_good(&lookup) ? prepare(&lookup, stopwatch) : NULL;
    if (!stream) {
        memo_count(&stable_opendir, lookup.outcome);
        return directory;
    }
    return attach(stream, directory);
}

static bool is_current(const struct stream *stream)
{
    return listings_state(&stream->lookup.node) == stream->state && entries_usable() == OUTCOME_HIT;
}

/* False if the folder has been moved or removed, and only the listing is left of it. */
static bool stop_replaying(struct stream *stream)
{
    event_descriptor_needed(stream->fd);
    if (!open_file_is_copy(stream->fd)) {
        stream->mode = STREAM_PASSING;
    }
    return stream->mode == STREAM_PASSING;
}

static void finish_recording(struct stream *stream)
{
    struct lookup *lookup = &stream->lookup;
    struct listing before;
    bool compares = stream->verifies && listings_find(&lookup->node, stream->state, &before);
    if (!is_current(stream)) {
        return;
    }
    admission_stop(account_of(stream), COST_REAL, stream->stopwatch);
    struct listing listing = listings_describe(stream->entries, stream->size);
    if (!compares) {
        listings_store(&lookup->node, stream->state, &listing, stream->entries);
    } else if (listing.names != before.names) {
        entries_mismatch(&stable_opendir, lookup->reached);
    }
}

static struct dirent64 *record(struct stream *stream)
{
    int saved_errno = errno;
    errno = 0;
    struct dirent64 *entry = REHEARSED_USE(stream->fd, REAL(readdir64)(stream->directory));
    if (entry && make_room(stream, stream->size + entry->d_reclen)) {
        memcpy(stream->entries + stream->size, entry, entry->d_reclen);
        stream->size += entry->d_reclen;
    } else {
        stream->mode = STREAM_PASSING;
        if (!entry && !errno) {
            finish_recording(stream);
        }
    }
    errno = errno ? errno : saved_errno;
    return entry;
}

static struct dirent64 *replay(struct stream *stream)
{
    if (stream->at >= stream->size) {
        return NULL;
    }
    struct dirent64 *entry = (struct dirent64 *)(stream->entries + stream->at);
    stream->at += entry->d_reclen;
    stream->position = entry->d_off;
    return entry;
}

/* The kernel would read the folder only at the first call. */
struct dirent64 *stream_read(struct stream *stream)
{
    pthread_mutex_lock(&stream->mutex);
    if (stream->mode == STREAM_REPLAYING && !stream->has_begun && !is_current(stream)) {
        stop_replaying(stream);
    }
    stream->has_begun = true;
    struct dirent64 *entry = stream->mode == STREAM_REPLAYING ? replay(stream)
                             : stream->mode == STREAM_RECORDING
                                 ? record(stream)
                                 : REAL(readdir64)(stream->directory);
    pthread_mutex_unlock(&stream->mutex);
    return entry;
}

long stream_tell(struct stream *stream)
{
    return stream->mode == STREAM_REPLAYING ? stream->position : REAL(telldir)(stream->directory);
}

static bool seek_listing(struct stream *stream, long position)
{
    stream->at = 0;
    stream->position = 0;
    while (stream->position != position && replay(stream)) {
    }
    return stream->position == position;
}

/* Returns whether the real stream must be moved. */
static bool move(struct stream *stream, long position)
{
    pthread_mutex_lock(&stream->mutex);
    stream->has_begun = position != 0;
    if (stream->mode == STREAM_REPLAYING) {
        if (!seek_listing(stream, position) || !is_current(stream)) {
            stop_replaying(stream);
        }
    } else if (position || stream->size) {
        stream->mode = STREAM_PASSING;
    }
    pthread_mutex_unlock(&stream->mutex);
    return stream->mode != STREAM_REPLAYING;
}

void stream_seek(struct stream *stream, long position)
{
    if (move(stream, position)) {
        REAL(seekdir)(stream->directory, position);
    }
}

void stream_rewind(struct stream *stream)
{
    if (move(stream, 0)) {
        REAL(rewinddir)(stream->directory);
    }
}
