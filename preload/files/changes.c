#include "files/changes.h"

#include "files/descriptors.h"
#include "files/streams.h"
#include "files/versions.h"
#include "runtime/lazy.h"

#include <errno.h>

enum {
    UNWATCHABLE_WORDS = 2048
};

static const struct change_listener *listener;

/* A Bloom filter, since it must forget nothing, and is needed before start-up and in any thread. */
LARGE _Atomic uint64_t changes_unwatchable[UNWATCHABLE_WORDS];
static atomic_bool any_unwatchable;

void changes_listen(const struct change_listener *new_listener)
{
    streams_hook();
    listener = new_listener;
}

bool changes_are_all_seen(void)
{
    return streams_are_hooked;
}

static bool anyone_cares(void)
{
    return listener || versions_in_use();
}

static void announce(uint64_t identity)
{
    if (!identity) {
        return;
    }
    versions_note_write(identity);
    if (listener) {
        int saved_errno = errno;
        listener->file_changed(identity);
        errno = saved_errno;
    }
}

static uint64_t identity_of(int fd)
{
    struct descriptor *descriptor = descriptor_at(fd);
    struct knowledge known = descriptor ? descriptor_knowledge(descriptor) : (struct knowledge){0};
    struct status status;
    if (known.standing != STANDING_UNKNOWN || state_has_hint(known.state, HINT_NOT_A_FILE) ||
        !status_of_descriptor(fd, &status)) {
        return known.identity;
    }
    known.standing = STANDING_IDENTIFIED;
    known.identity = status_identity(&status);
    if (descriptor) {
        descriptor_learn(descriptor, &known);
    }
    return known.identity;
}

void changes_note_write(int fd)
{
    if (anyone_cares()) {
        announce(identity_of(fd));
    }
}

void changes_note_write_by_path(const char *path)
{
    struct status status;
    if (anyone_cares() && status_of_path(path, &status)) {
        announce(status_identity(&status));
    }
}

void changes_note_creation(int folder, const char *path)
{
    if (listener) {
        int saved_errno = errno;
        listener->name_created(folder, path);
        errno = saved_errno;
    }
}

void changes_note_system_call(long number, long result)
{
    if (listener && listener->system_call_made) {
        int saved_errno = errno;
        listener->system_call_made(number, result);
        errno = saved_errno;
    }
}

static uint64_t filter_bits(uint64_t identity)
{
    return UINT64_C(1) << (identity >> 1) % 64 | UINT64_C(1) << (identity >> 7) % 64;
}

void changes_note_unwatchable(int fd)
{
    uint64_t identity = identity_of(fd);
    if (identity) {
        atomic_store(&any_unwatchable, true);
        atomic_fetch_or(&changes_unwatchable[hash_set(identity, UNWATCHABLE_WORDS)],
                        filter_bits(identity));
        announce(identity);
    }
}

bool changes_is_unwatchable(uint64_t identity)
{
    uint64_t bits = filter_bits(identity);
    return atomic_load(&any_unwatchable) &&
           (atomic_load(&changes_unwatchable[hash_set(identity, UNWATCHABLE_WORDS)]) & bits) ==
               bits;
}
