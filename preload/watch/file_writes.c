/* Tells a write to each thing that depends on the file: its version, its status, a name service. */
#include "watch/file_writes.h"

#include "cache/bounds.h"
#include "runtime/lazy.h"
#include "runtime/memo.h"
#include "watch/descriptors.h"
#include "watch/events.h"
#include "watch/stdio_hooks.h"
#include "watch/versions.h"

#include <string.h>

enum {
    UNSEEN_WORDS = 2048
};

static bool caching_paths;
static bool caching_services;
LARGE atomic_bool file_writes_service_slots[WRITE_SLOTS];

/* A Bloom filter, since it must forget nothing, and is needed before start-up and in any thread. */
LARGE _Atomic uint64_t file_writes_unseen[UNSEEN_WORDS];
static atomic_bool any_unseen;

bool file_writes_matter(void)
{
    return caching_paths || caching_services || versions_in_use();
}

uint64_t file_identity_of(int fd)
{
    struct descriptor *descriptor = descriptor_at(fd);
    struct descriptor_info known =
        descriptor ? descriptor_info(descriptor) : (struct descriptor_info){0};
    struct status status;
    if (known.use != USE_UNKNOWN || state_has_hint(known.state, HINT_NOT_A_FILE) || fd < 0 ||
        !status_cached(fd, "", 0, &status)) {
        return known.identity;
    }
    known.use = USE_IDENTIFIED;
    known.identity = status_identity(&status);
    if (descriptor && !known.identity && !forks_memory_is_borrowed()) {
        atomic_compare_exchange_strong(&descriptor->state, &known.state,
                                       known.state | HINT_NOT_A_FILE);
    } else if (descriptor) {
        descriptor_update(descriptor, &known);
    }
    return known.identity;
}

bool file_writes_note(uint64_t identity)
{
    if (!identity) {
        return false;
    }
    versions_note_write(identity);
    if (caching_paths) {
        uint64_t now = ++generations.writes;
        ATOMIC_RAISE(generations_last_write[generations_write_slot(identity)], now)
    }
    if (caching_services && file_writes_service_slots[generations_write_slot(identity)]) {
        event_services_changed();
    }
    return true;
}

void file_writes_hold(int fd)
{
    open_files_restore(fd);
    struct descriptor *descriptor = descriptor_at(fd);
    uint64_t before = descriptor ? descriptor->hold : HOLD_UNKNOWN;
    if (fd < 0 || !hold_is_due(before) ||
        (descriptor && descriptor_state(descriptor) & (HINT_NOT_A_FILE | HINT_READ_ONLY))) {
        return;
    }
    /* With nowhere to note it, the hold lasts as long as the process. */
    uint64_t hold = writable_hold(fd);
    if (descriptor && !forks_memory_is_borrowed() &&
        !atomic_compare_exchange_strong(&descriptor->hold, &before, hold)) {
        writable_release(hold);
    }
}

/* By name alone: asking where the file is would cost a system call for each file written. */
static bool is_service_file(const char *path)
{
    static const char names[][16] = {"passwd",    "group",    "hosts",       "services",
                                     "host.conf", "gai.conf", "resolv.conf", "nsswitch.conf"};
    const char *slash = strrchr(path, '/');
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        if (strcmp(slash ? slash + 1 : path, names[i]) == 0) {
            return true;
        }
    }
    return false;
}

bool file_writes_note_service_file(int folder, const char *path)
{
    struct status status;
    if (!caching_services || !is_service_file(path)) {
        return false;
    }
    if (status_of_path(folder, path, &status)) {
        file_writes_service_slots[generations_write_slot(status_identity(&status))] = true;
    }
    return true;
}

static uint64_t filter_bits(uint64_t identity)
{
    return UINT64_C(1) << (identity >> 1) % 64 | UINT64_C(1) << (identity >> 7) % 64;
}

void file_writes_give_up(uint64_t identity)
{
    if (identity) {
        any_unseen = true;
        file_writes_unseen[hash_set(identity, UNSEEN_WORDS)] |= filter_bits(identity);
        file_writes_note(identity);
    }
}

bool file_writes_are_unseen(uint64_t identity)
{
    uint64_t bits = filter_bits(identity);
    return any_unseen && (file_writes_unseen[hash_set(identity, UNSEEN_WORDS)] & bits) == bits;
}

AT_START static void start(void)
{
    caching_paths = memo_has_group(GROUP_STAT);
    caching_services = memo_has_group(GROUP_USERS) || memo_has_group(GROUP_HOSTS);
    if (file_writes_matter() || settings.stable || memo_is_sharing() ||
        memo_has_group(GROUP_READ)) {
        stdio_hook();
    }
}

MODULE(file_writes) = {.start = start};
