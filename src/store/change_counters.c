/* Makes, joins and removes the change counters. */
#include "store/change_counters.h"

#include "cache/system_call.h"
#include "record/quantity.h"
#include "record/text.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <string.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <time.h>

enum {
    ATTEMPTS = 100, /* against others who make and remove the same name */
    OPEN_FLAGS = O_RDWR | O_NOFOLLOW | O_NONBLOCK | O_NOCTTY | O_CLOEXEC,
    TALLY_MAX = 0xffff,
};

/* Zeros are a valid state, so whoever finds the file short may lengthen it. */
static bool has_space(long file, const struct stat *status)
{
    const size_t size = sizeof(struct change_counters);
    struct rlimit limit = {0};
    if ((size_t)status->st_size >= size && (size_t)status->st_blocks * 512 >= size) {
        return true;
    }
    SYSTEM_CALL(prlimit64, 0, RLIMIT_FSIZE, NULL, &limit);
    long result = -EINTR;
    while (result == -EINTR && limit.rlim_cur >= size) {
        result = SYSTEM_CALL(fallocate, file, 0, 0, size);
    }
    return result == 0 && SYSTEM_CALL(fchmod, file, S_IRUSR | S_IWUSR) == 0;
}

static struct change_counters *map_file(long file)
{
    struct change_counters *counters = system_call_address(
        SYSTEM_CALL(mmap, NULL, sizeof *counters, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0));
    if (!counters) {
        return NULL;
    }
    SYSTEM_CALL(madvise, counters, sizeof *counters, MADV_DONTDUMP);
    if (!counters->identity.ticket) {
        struct timespec now = {0};
        SYSTEM_CALL(clock_gettime, CLOCK_REALTIME, &now);
        uint64_t ticket = hash_mix(hash_mix((uint64_t)now.tv_sec) + (uint64_t)now.tv_nsec) | 1;
        __sync_bool_compare_and_swap(&counters->identity.ticket, 0, ticket);
    }
    return counters;
}

/* A mapping keeps its descriptor's lock, which so shows that some process has the counters. */
struct change_counters *change_counters_open(int folder, const char *name, bool create)
{
    char file_name[NAME_MAX + 1];
    struct text text = TEXT_OVER(file_name);
    text_add(&text, CHANGE_COUNTERS_PREFIX "%s", name);
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        struct stat status = {0};
        long file = SYSTEM_CALL(openat, folder, file_name, OPEN_FLAGS | (create ? O_CREAT : 0),
                                S_IRUSR | S_IWUSR);
        if (file < 0) {
            return NULL;
        }
        bool is_going = SYSTEM_CALL(flock, file, LOCK_SH | LOCK_NB) == -EWOULDBLOCK ||
                        SYSTEM_CALL(fstat, file, &status) < 0 || !status.st_nlink;
        struct change_counters *counters =
            !is_going && S_ISREG(status.st_mode) && has_space(file, &status) ? map_file(file)
                                                                             : NULL;
        SYSTEM_CALL(close, file);
        if (!is_going) {
            return counters;
        }
        SYSTEM_CALL(clock_nanosleep, CLOCK_MONOTONIC, 0, &(struct timespec){.tv_nsec = 1000000});
    }
    return NULL;
}

void change_counters_remove(int folder, const char *file)
{
    struct stat status = {0};
    long fd = SYSTEM_CALL(openat, folder, file, OPEN_FLAGS);
    if (fd < 0) {
        return;
    }
    if (SYSTEM_CALL(flock, fd, LOCK_EX | LOCK_NB) == 0 && SYSTEM_CALL(fstat, fd, &status) == 0 &&
        status.st_nlink) {
        SYSTEM_CALL(unlinkat, folder, file, 0);
    }
    SYSTEM_CALL(close, fd);
}

struct change_counters *change_counters_join_or_create(const char *ticket)
{
    uint64_t number = 0;
    void *counters = ticket && quantity_parse_integer(ticket, &number)
                         ? segment_attach(number, sizeof(struct change_counters))
                         : NULL;
    if (!counters) {
        segment_create(sizeof(struct change_counters), &counters);
    }
    return counters;
}

/* Before the clock outgrows a watch, the counters start anew under another ticket. */
void change_counters_note_boot(struct change_counters *counters, uint64_t boot)
{
    const uint64_t lost_ticks_max = UINT64_C(1) << 28;
    if (counters->boot == boot) {
        return;
    }
    if (counters->clock >> 39) {
        uint64_t ticket = hash_mix(counters->identity.ticket + boot) | 1;
        memset((void *)counters, 0, sizeof *counters);
        counters->identity.ticket = ticket;
    }
    counters->clock += counters->boot ? lost_ticks_max : 0;
    counters->boot = boot;
}

unsigned change_counters_tally(struct change_counters *counters, uint64_t key, bool adds)
{
    _Atomic uint64_t *word = &counters->tallies[key % TALLY_SLOTS];
    uint64_t seen = *word;
    uint64_t count = (seen | TALLY_MAX) == (key | TALLY_MAX) ? seen & TALLY_MAX : 0;
    if (adds) {
        count += count < TALLY_MAX;
        *word = (key & ~(uint64_t)TALLY_MAX) | count;
    }
    return (unsigned)count;
}
