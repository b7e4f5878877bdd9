/* Opens, listings, and the calls on a descriptor that move no data. Only a stable folder saves
 * them. */
#include "opens.h"

#include "descriptors.h"
#include "paths.h"

#include <dirent.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>

/* What hits cost, in nanoseconds. A file is opened as a copy in memory. */
enum {
    OPEN_HIT = 50000,
    MISSING_HIT = 500,
    DESCRIPTOR_HIT = 1000,
    ENTRY_HIT = 30,
};

static bool may_change(int flags)
{
    return !(flags & O_PATH) && (flags & (O_CREAT | O_TRUNC) || (flags & O_ACCMODE) != O_RDONLY);
}

static void note_open_for_writing(int fd, int folder, const char *path)
{
    staleness.names++;
    if (fd >= 0) {
        paths_mark(folder, path, PATH_WRITTEN);
    }
}

static void note_open(const struct timing *timing, int fd, int folder, const char *path, int flags)
{
    staleness.barriers++;
    descriptors_forget((unsigned)fd, (unsigned)fd);
    if (!path || !measure_is_answer(timing, fd >= 0)) {
        return;
    }
    measure_count(timing, &profile->file_time);
    if (may_change(flags)) {
        note_open_for_writing(fd, folder, path);
        return;
    }
    struct path_record *record = paths_find(folder, path);
    if (!record) {
        return;
    }
    bool answered = paths_note_answer(record, fd < 0 && timing->error == ENOENT);
    bool repeat = fd < 0 ? answered : paths_note_call(record, FILE_OPEN);
    if (repeat) {
        measure_repeat(timing, &record->stable[flags & O_DIRECTORY ? FILE_LISTING : FILE_OPEN],
                       fd < 0 ? MISSING_HIT : OPEN_HIT);
    }
    struct descriptor *descriptor = descriptors_at(fd);
    if (descriptor) {
        *descriptor = (struct descriptor){.identified = true, .path = record, .reopened = repeat};
    }
}

static int descriptor_of_stream(long stream)
{
    int saved_errno = errno;
    int fd = stream ? fileno_unlocked((FILE *)stream) : -1;
    errno = saved_errno;
    return fd;
}

static int descriptor_of_listing(long listing)
{
    return listing ? dirfd((DIR *)listing) : -1;
}

static int flags_of(const char *mode)
{
    return mode[0] == 'r' && !memchr(mode, '+', strcspn(mode, ",")) ? O_RDONLY : O_RDWR;
}

#define OPENS(name, fd, folder, path, flags)                                                       \
    MEASURED(name, note_open(&timing, (int)(fd), (int)(folder), (const char *)(path), (int)(flags)))

#define OPENS_OF_WIDTH(bits)                                                                       \
    OPENS(open##bits, result, AT_FDCWD, a, b)                                                      \
    OPENS(openat##bits, result, a, b, c)                                                           \
    OPENS(__open##bits##_2, result, AT_FDCWD, a, b)                                                \
    OPENS(__openat##bits##_2, result, a, b, c)                                                     \
    OPENS(creat##bits, result, AT_FDCWD, a, O_CREAT)                                               \
    OPENS(mkstemp##bits, result, AT_FDCWD, a, O_CREAT)                                             \
    OPENS(mkstemps##bits, result, AT_FDCWD, a, O_CREAT)                                            \
    OPENS(mkostemp##bits, result, AT_FDCWD, a, O_CREAT)                                            \
    OPENS(mkostemps##bits, result, AT_FDCWD, a, O_CREAT)                                           \
    OPENS(fopen##bits, descriptor_of_stream(result), AT_FDCWD, a, flags_of((const char *)b))       \
    OPENS(freopen##bits, descriptor_of_stream(result), AT_FDCWD, a, flags_of((const char *)b))

OPENS_OF_WIDTH()
OPENS_OF_WIDTH(64)
OPENS(opendir, descriptor_of_listing(result), AT_FDCWD, a, O_DIRECTORY)

static void note_entry(const struct timing *timing, int fd)
{
    staleness.barriers++;
    struct descriptor *descriptor = descriptors_identify(fd);
    struct path_record *record = descriptor ? descriptor->path : NULL;
    if (!record) {
        return;
    }
    if (!descriptor->is_listing) {
        descriptor->is_listing = true;
        descriptor->listed_before = paths_note_call(record, FILE_LISTING);
    }
    measure_count(timing, &profile->file_time);
    if (descriptor->listed_before) {
        measure_part(timing, &record->stable[FILE_LISTING], ENTRY_HIT);
    }
}

static void note_scan(const struct timing *timing, bool succeeded, int folder, const char *path)
{
    staleness.barriers++;
    struct path_record *record =
        measure_is_answer(timing, succeeded) ? paths_find(folder, path) : NULL;
    if (record) {
        measure_count(timing, &profile->file_time);
        if (paths_note_call(record, FILE_LISTING)) {
            measure_repeat(timing, &record->stable[FILE_LISTING], OPEN_HIT);
        }
    }
}

#define LISTINGS_OF_WIDTH(bits)                                                                    \
    MEASURED(readdir##bits, note_entry(&timing, descriptor_of_listing(a)))                         \
    MEASURED(readdir##bits##_r, note_entry(&timing, descriptor_of_listing(a)))                     \
    MEASURED(scandir##bits, note_scan(&timing, (int)result >= 0, AT_FDCWD, (const char *)a))       \
    MEASURED(scandirat##bits, note_scan(&timing, (int)result >= 0, (int)a, (const char *)b))

LISTINGS_OF_WIDTH()
LISTINGS_OF_WIDTH(64)

static void note_use(const struct timing *timing, const struct descriptor *descriptor)
{
    struct path_record *record = descriptor ? descriptor->path : NULL;
    if (record && descriptor->reopened) {
        measure_count(timing, &profile->file_time);
        measure_part(timing, &record->stable[descriptor->is_listing ? FILE_LISTING : FILE_OPEN],
                     DESCRIPTOR_HIT);
    }
}

void opens_note_question(const struct timing *timing, int fd)
{
    staleness.barriers++;
    note_use(timing, descriptors_at(fd));
}

#define ASKS(name, fd) MEASURED(name, opens_note_question(&timing, (int)(fd)))

/* clang-format off */
ASKS(fstat, a) ASKS(fstat64, a) ASKS(__fxstat, b) ASKS(__fxstat64, b) ASKS(isatty, a) ASKS(ioctl, a)
    /* clang-format on */

    /* It is forgotten first, since another thread may have the number by the time the call returns.
     */
    static struct descriptor take_leave_of(int fd)
{
    const struct descriptor *known = descriptors_at(fd);
    struct descriptor last = known ? *known : (struct descriptor){0};
    descriptors_forget((unsigned)fd, (unsigned)fd);
    return last;
}

#define CLOSES(name, fd)                                                                           \
    WRAP(                                                                                          \
        name, struct descriptor last = take_leave_of((int)(fd));                                   \
        struct timing timing = measure_begin(), if (measure_stop(&timing)) {                       \
            note_use(&timing, &last);                                                              \
            measure_finish(&timing);                                                               \
        })

CLOSES(close, a)
CLOSES(fclose, descriptor_of_stream(a))
CLOSES(closedir, descriptor_of_listing(a))
WRAP(pclose, take_leave_of(descriptor_of_stream(a)), staleness.period++; staleness.barriers++)
