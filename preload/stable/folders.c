/* Reads the list of stable folders at start-up, and resolves it at the first call on a path. */
#include "stable/folders.h"

#include "cache/chunks.h"
#include "runtime/forks.h"
#include "runtime/lazy.h"
#include "runtime/module.h"
#include "runtime/real.h"
#include "runtime/say.h"
#include "stable/contents.h"
#include "stable/open_files.h"
#include "stable/walk.h"

#include <pthread.h>

enum {
    PLACE_SLOTS = 2048,
    FOLDERS_MAX = 128,
};

#define SURVEY_PAUSE SECOND

enum preparation {
    UNPREPARED,
    PREPARING,
    PREPARED,
};

HOT bool folders_given;

/* Open addressing. A slot has a place's digest, with its kind in the low bits. */
LARGE uint64_t folders_places[PLACE_SLOTS];
static unsigned place_count;

static char (*spellings)[STABLE_PATH_MAX];
static size_t spelling_count;
static _Atomic enum preparation preparation;
static _Atomic int64_t next_survey; /* after one that failed, or else 0 */

static uint64_t *slot_of(struct wide_digest place)
{
    size_t index = place.high % PLACE_SLOTS;
    while (folders_places[index] && (folders_places[index] | 3) != (place.low | 3)) {
        index = (index + 1) % PLACE_SLOTS;
    }
    return &folders_places[index];
}

enum place_kind folders_kind_of(struct wide_digest place)
{
    return (enum place_kind)(*slot_of(place) & 3);
}

void folders_add(struct wide_digest place, enum place_kind kind)
{
    if (kind > folders_kind_of(place) && place_count < PLACE_SLOTS - 1) {
        place_count++;
        *slot_of(place) = (place.low & ~UINT64_C(3)) | kind;
    }
}

/* False if a member is changing a name on the way to one. */
static bool survey_all(void)
{
    bool is_busy = false;
    bool has_failed = false;
    for (size_t i = 0; i < spelling_count; i++) {
        enum outcome outcome = walk_survey(spellings[i]);
        is_busy |= outcome == BYPASS_BUSY;
        has_failed |= outcome >= BYPASS_FIRST;
    }
    next_survey = has_failed ? clock_coarse() + SURVEY_PAUSE : 0;
    lookup_forget_cwd();
    return !is_busy;
}

bool folders_prepare(void)
{
    enum preparation seen = preparation;
    bool is_due = seen == UNPREPARED ||
                  (seen == PREPARED && UNLIKELY(next_survey) && clock_coarse() >= next_survey);
    if (!is_due || !entries_are_on() || forks_memory_is_borrowed() ||
        !atomic_compare_exchange_strong(&preparation, &seen, PREPARING)) {
        return seen == PREPARED;
    }
    preparation = survey_all() ? PREPARED : UNPREPARED;
    return preparation == PREPARED;
}

bool folders_hold_as_spelled(const char *path)
{
    for (size_t i = 0; i < spelling_count; i++) {
        size_t length = strlen(spellings[i]);
        length -= spellings[i][length - 1] == '/';
        if (strncmp(path, spellings[i], length) == 0 && path[length] == '/') {
            return true;
        }
    }
    return false;
}

static bool add_spelling(const char *path, size_t length)
{
    char *to = spellings[spelling_count++];
    long used = path[0] == '/' ? 0 : KERNEL(getcwd, to, STABLE_PATH_MAX);
    if (used < 0 || (size_t)used + length >= STABLE_PATH_MAX) {
        return false;
    }
    if (used) {
        to[used - 1] = '/';
    }
    memcpy(to + used, path, length);
    return to[0] == '/';
}

static bool read_list(const char *list, struct text *error)
{
    for (list += strspn(list, ":"); *list; list += strspn(list, ":")) {
        size_t length = strcspn(list, ":");
        if (spelling_count == FOLDERS_MAX) {
            text_add(error, "SACACHE_STABLE: more than %d folders", FOLDERS_MAX);
            return false;
        }
        if (!add_spelling(list, length)) {
            text_add(error, "SACACHE_STABLE: no absolute path of under %d bytes leads to ",
                     STABLE_PATH_MAX);
            text_add_quoted(error, list, length);
            return false;
        }
        list += length;
    }
    return true;
}

/* A member with no stable folders of its own must still announce what it changes in the others'. */
AT_START static void start(void)
{
    if (!settings.stable) {
        if (settings.share != OPTIONS_SHARE_OFF) {
            membership_start();
        }
        return;
    }
    spellings = pages_map(FOLDERS_MAX * sizeof *spellings);
    if (!spellings || !membership_start()) {
        text_add(&start_error, "SACACHE_STABLE: no shared memory in which to announce changes");
    } else if (read_list(settings.stable, &start_error)) {
        trust.counters->in_use = true;
        say_remember_stderr();
        entries_start();
        contents_start();
        pthread_atfork(open_files_restore_all, NULL, NULL);
        folders_given = true;
    }
}

static void enter_child(void)
{
    atomic_compare_exchange_strong(&preparation, &(enum preparation){PREPARING}, UNPREPARED);
}

MODULE(folders) = {.start = start, .enter_child = enter_child};
