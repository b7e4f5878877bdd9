/* Entries with no bytes stand for contents, and a table of descriptors for the copies. */
#include "stable/rehearsal.h"

#include "cache/bounds.h"
#include "runtime/filesystems.h"
#include "runtime/forks.h"
#include "runtime/lazy.h"
#include "runtime/module.h"
#include "runtime/real_path.h"
#include "runtime/symbols.h"
#include "stable/open_files.h"

#include <fcntl.h>
#include <limits.h>

struct rehearsed_file {
    struct path_record *record; /* NULL unless it was opened on a server */
    struct version version;
    struct repeats *copy;   /* where its open was counted, if that was a hit */
    struct repeats *in_use; /* the same, while a call that began at `began` is under way */
    int64_t began;
};

LARGE struct rehearsed_file rehearsed_files[OPEN_FILES_MAX];
static unsigned files_end;

static struct rehearsed_file *file_at(int fd)
{
    return (unsigned)fd < files_end && !forks_memory_is_borrowed() ? &rehearsed_files[fd] : NULL;
}

static struct path_record *record_of(const struct lookup *lookup)
{
    return node_is_remote(&lookup->node) ? profile_path(profile, lookup->reached, false) : NULL;
}

static void note_hit(struct path_record *record, enum file_call call, int64_t cost)
{
    if (record) {
        profiling_note_hit(&record->stable[call], cost);
        record->group_saving += profiling_thread.group_saving;
    }
}

void rehearsal_note_hit(const struct lookup *lookup, enum file_call call, int64_t cost)
{
    note_hit(record_of(lookup), call, cost);
}

void rehearsal_note_open(const struct lookup *lookup, enum file_call call, int fd, bool is_hit)
{
    struct path_record *record = (unsigned)fd < OPEN_FILES_MAX ? record_of(lookup) : NULL;
    if (record) {
        files_end = (unsigned)larger(files_end, (unsigned)fd + 1);
        rehearsed_files[fd] = (struct rehearsed_file){
            record, lookup->node.binding.version, .copy = is_hit ? &record->stable[call] : NULL};
    }
}

static bool was_stored(struct version version, uint64_t block)
{
    struct entry_key key = entry_key(ENTRY_REHEARSED, version, block);
    char nothing = 0;
    bool found = entry_get(key, &nothing, 0);
    if (!found) {
        entry_put(key, &nothing, 0);
    }
    return found;
}

bool rehearsal_is_whole(const struct lookup *lookup)
{
    const struct path_record *record = record_of(lookup);
    return record && record->blocks * settings.table.entry_size >= node_size(&lookup->node);
}

void rehearsal_note_read(int fd, uint64_t offset, uint64_t size, int64_t hit, int64_t store)
{
    const struct rehearsed_file *file = file_at(fd);
    struct path_record *record = file ? file->record : NULL;
    if (!record) {
        return;
    }
    uint64_t first = offset / settings.table.entry_size;
    uint64_t end = size ? (offset + size - 1) / settings.table.entry_size + 1 : first;
    uint32_t stored = 0;
    for (uint64_t block = first; block < end; block++) {
        stored += !was_stored(file->version, block);
    }
    record->blocks += stored;
    record->stable[FILE_READ].cost += stored * store;
    if (!stored) {
        note_hit(record, FILE_READ, (int64_t)larger(end - first, 1) * hit);
    }
}

void rehearsal_begin_use(int fd)
{
    struct rehearsed_file *file = file_at(fd);
    if (file && file->copy) {
        file->began = clock_read(CLOCK_MONOTONIC);
        file->in_use = file->copy;
    }
}

void rehearsal_begin_closing(unsigned first, unsigned last)
{
    if (first == last) {
        rehearsal_begin_use((int)first);
    }
    for (unsigned fd = first; fd <= last && file_at((int)fd); fd++) {
        rehearsed_files[fd].record = NULL;
        rehearsed_files[fd].copy = NULL;
    }
}

void rehearsal_end_use(int fd)
{
    struct rehearsed_file *file = file_at(fd);
    struct repeats *repeats =
        file ? __atomic_exchange_n(&file->in_use, NULL, __ATOMIC_RELAXED) : NULL;
    struct profiled_call call = {.began = repeats ? RACY_LOAD(file->began) : 0};
    if (repeats && profiling_stop(&call)) {
        repeats->time += profiling_thread.time;
        profiling_end(&call, &profile->file_time);
    }
}

struct path_record *rehearsal_find_change(int folder, const char *path, int flags,
                                          const struct status *status, const char *name,
                                          size_t length)
{
    char real[STABLE_PATH_MAX + NAME_MAX + 1];
    if (!filesystem_is_remote(filesystem_of(folder, path, status).kind) || length > NAME_MAX) {
        return NULL;
    }
    if (!real_path_of(folder, path, flags, real, STABLE_PATH_MAX)) {
        profile->changes_lost |= status->links != 0;
        return NULL;
    }
    if (length) {
        *(char *)mempcpy(stpcpy(real + (real[1] ? strlen(real) : 0), "/"), name, length) = '\0';
    }
    return profile_path(profile, real, true);
}

void rehearsal_note_lock(int fd)
{
    struct status status;
    struct path_record *record =
        status_cached(fd, "", 0, &status) ? rehearsal_find_change(fd, "", 0, &status, "", 0) : NULL;
    if (record) {
        record->flags |= PATH_LOCKED;
    }
}

static bool is_new_to_process(const struct link_map *object)
{
    const uint64_t key[] = {BUILTIN_read, digest(object->l_name, strlen(object->l_name), 0),
                            object->l_addr, 0};
    size_t size = 0;
    return !memo_get(MEMO_BUILTIN(stat), key, sizeof key, &(struct excerpt){&size, 0, 0}, &size) &&
           memo_put(MEMO_BUILTIN(stat), key, sizeof key, "", 0) == OUTCOME_MISS;
}

/* During start-up no lookup succeeds, so the libraries that the program needs are passed over. */
void rehearsal_note_libraries(void)
{
    for (const struct link_map *each = symbols_first_object(); each; each = each->l_next) {
        struct lookup lookup;
        bool is_stable = each->l_name && strchr(each->l_name, '/') && is_new_to_process(each) &&
                         lookup_path(&lookup, AT_FDCWD, each->l_name, true) &&
                         lookup_is_good(&lookup);
        struct path_record *record = is_stable ? record_of(&lookup) : NULL;
        if (record) {
            record->loads++;
        }
    }
}

AT_START static void start(void)
{
    if (profiling_is_on()) {
        rehearsal_note_libraries();
    }
}

MODULE(rehearsal) = {.start = start};
