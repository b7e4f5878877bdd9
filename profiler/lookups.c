/* The functions of the stat group. */
#include "opens.h"
#include "paths.h"
#include "sightings.h"

#include <fcntl.h>

/* What hits cost, in nanoseconds. */
enum {
    GROUP_HIT = 100,
    STABLE_HIT = 500,
};

static bool group_would_hit(const struct timing *timing, const struct path_record *record,
                            uint64_t question)
{
    uint64_t key = key_with(key_with(record->hash, question), (uint64_t)record->written_at);
    key = key_with(key, (uint64_t)measure_period(timing->ended) << 32 | staleness.names);
    return !staleness.watches && !paths_is_virtual(record) &&
           sightings_note_in_process(key) >= SIGHTINGS_BEFORE_HIT;
}

/* `question` tells apart the calls on one path that have answers of their own. */
static void note_lookup(const struct timing *timing, bool succeeded, int folder, const char *path,
                        uint64_t question)
{
    if (!measure_is_answer(timing, succeeded)) {
        return;
    }
    if (!path || !*path) {
        opens_note_question(timing, folder);
        return;
    }
    struct path_record *record = paths_find(folder, path);
    if (!record) {
        return;
    }
    measure_count(timing, &profile->file_time);
    if (paths_note_answer(record, !succeeded && timing->error == ENOENT)) {
        measure_repeat(timing, &record->stable[FILE_LOOKUP], STABLE_HIT);
    }
    if (group_would_hit(timing, record, question)) {
        record->group_saving += measure_repeat(timing, &profile->groups[GROUP_STAT], GROUP_HIT);
    }
    staleness.barriers++;
}

#define LOOKS_UP(name, function, succeeded, folder, path, options)                                 \
    MEASURED(name, note_lookup(&timing, succeeded, (int)(folder), (const char *)(path),            \
                               key_with(BUILTIN_##function, (uint32_t)(options))))

#define STATS_OF_WIDTH(bits)                                                                       \
    LOOKS_UP(stat##bits, stat, SUCCEEDED, AT_FDCWD, a, 0)                                          \
    LOOKS_UP(lstat##bits, lstat, SUCCEEDED, AT_FDCWD, a, 0)                                        \
    LOOKS_UP(fstatat##bits, fstatat, SUCCEEDED, a, b, d)                                           \
    LOOKS_UP(__xstat##bits, stat, SUCCEEDED, AT_FDCWD, b, 0)                                       \
    LOOKS_UP(__lxstat##bits, lstat, SUCCEEDED, AT_FDCWD, b, 0)                                     \
    LOOKS_UP(__fxstatat##bits, fstatat, SUCCEEDED, b, c, e)

STATS_OF_WIDTH()
STATS_OF_WIDTH(64)
LOOKS_UP(statx, statx, SUCCEEDED, a, b, c ^ d << 16)

LOOKS_UP(access, access, SUCCEEDED, AT_FDCWD, a, b)
LOOKS_UP(faccessat, faccessat, SUCCEEDED, a, b, c | d)
LOOKS_UP(euidaccess, euidaccess, SUCCEEDED, AT_FDCWD, a, b)
LOOKS_UP(eaccess, euidaccess, SUCCEEDED, AT_FDCWD, a, b)

/* "Not a link" is an answer. With no room for one, the path has not been looked at. */
#define READ_LINK(size) (result >= 0 || (timing.error == EINVAL && (int)(size) > 0))

LOOKS_UP(readlink, readlink, READ_LINK(c), AT_FDCWD, a, 0)
LOOKS_UP(__readlink_chk, readlink, READ_LINK(c), AT_FDCWD, a, 0)
LOOKS_UP(readlinkat, readlinkat, READ_LINK(d), a, b, 0)
LOOKS_UP(__readlinkat_chk, readlinkat, READ_LINK(d), a, b, 0)
LOOKS_UP(realpath, realpath, result != 0, AT_FDCWD, a, 0)
LOOKS_UP(__realpath_chk, realpath, result != 0, AT_FDCWD, a, 0)
LOOKS_UP(canonicalize_file_name, realpath, result != 0, AT_FDCWD, a, 0)
