#include "names/lookup.h"

#include "files/scratch.h"
#include "runtime/digest.h"
#include "runtime/forks.h"
#include "runtime/sightings.h"

enum {
    /* A name service is slow, so this many names a second are kept when they are first seen. */
    NEWCOMERS_PER_SECOND = 64,
};

/*
 * Room for one value. Functions that hold one are kept out of line, so that it is not on the stack
 * beneath the real call's own large frames.
 */
struct room {
    struct packet value;
    struct scratch scratch;
    _Alignas(void *) char local[LOOKUP_ROOM_ON_STACK];
};

static struct packet *room_open(struct room *room)
{
    if (settings.table.entry_size > sizeof room->local && scratch_begin(&room->scratch)) {
        room->value = (struct packet){.bytes = room->scratch.bytes, .room = scratch_size()};
    } else {
        room->value = (struct packet){.bytes = room->local, .room = sizeof room->local};
    }
    return &room->value;
}

static void room_close(struct room *room)
{
    if (room->value.bytes != room->local) {
        scratch_end(&room->scratch);
    }
}

/* glibc reports "not found", or a short list of groups, when it cannot open its files. */
static bool is_shortage(int error)
{
    return error == EMFILE || error == ENFILE || error == ENOMEM || error == ENOBUFS;
}

static int ask(const struct lookup *lookup)
{
    int before = errno_watch_begin();
    lookup->kind->ask(lookup->call);
    return errno_watch_end(before);
}

/* A value is the effect on errno, then the answer. */
static enum outcome pack(const struct lookup *lookup, int error, struct packet *value)
{
    PACKET_PUT(value, error);
    enum outcome outcome = lookup->kind->pack(lookup->call, error, value);
    if (outcome != OUTCOME_MISS) {
        return outcome;
    }
    if (is_shortage(error)) {
        return BYPASS_FAILED;
    }
    return packet_fits(value) ? OUTCOME_MISS : BYPASS_TOO_LARGE;
}

/* A scan through a great many names must not push the working set out of the table. */
static bool worth_storing(const struct packet *key)
{
    static _Atomic int64_t second;
    static atomic_uint newcomers;
    if (!settings.adapt) {
        return true;
    }
    int64_t now = clock_coarse() / SECOND;
    if (atomic_exchange(&second, now) != now) {
        newcomers = 0;
    }
    return newcomers++ < NEWCOMERS_PER_SECOND || sightings_note(digest(key->bytes, key->size, 0));
}

__attribute__((noinline)) static void store(const struct lookup *lookup, int error)
{
    struct room room;
    struct packet *value = room_open(&room);
    enum outcome outcome = pack(lookup, error, value);
    if (outcome == OUTCOME_MISS && !worth_storing(&lookup->key)) {
        outcome = BYPASS_ONE_PASS;
    }
    if (outcome == OUTCOME_MISS) {
        memo_remember(lookup->function, lookup->key.bytes, lookup->key.size, value->bytes,
                      value->size);
    } else {
        memo_count(lookup->function, outcome);
    }
    room_close(&room);
}

/* errno is left out: a name service sets it in passing, as when it first loads a module. */
__attribute__((noinline)) static void compare(const struct lookup *lookup, int error,
                                              const struct packet *stored)
{
    struct room room;
    struct packet *value = room_open(&room);
    enum outcome outcome = pack(lookup, error, value);
    size_t start = sizeof error + lookup->kind->incidental;
    bool same = outcome == OUTCOME_MISS && value->size == stored->room &&
                memcmp(value->bytes + start, stored->bytes + start, value->size - start) == 0;
    /* A passing failure, or another thread's edit, says nothing about the stored answer. */
    if (!same && outcome != BYPASS_FAILED && outcome != BYPASS_BUSY &&
        edits.services == lookup->edits) {
        memo_mismatch(lookup->function);
    }
    room_close(&room);
}

void lookup_ask_and_store(const struct lookup *lookup)
{
    /* The child of a vfork may have a user or a root of its own. */
    if (forks_memory_is_borrowed()) {
        lookup_pass_by(lookup, BYPASS_BUSY);
    } else {
        store(lookup, ask(lookup));
    }
}

void lookup_ask_and_compare(const struct lookup *lookup, const struct packet *stored)
{
    compare(lookup, ask(lookup), stored);
}

void lookup_pass_by(const struct lookup *lookup, enum outcome reason)
{
    struct packet nowhere = {.room = 0};
    pack(lookup, ask(lookup), &nowhere);
    memo_count(lookup->function, reason);
}

bool lookup_recall_large(const struct lookup *lookup)
{
    struct room room;
    struct packet *value = room_open(&room);
    bool hit = lookup_recall(lookup, lookup->kind, value->bytes, value->room);
    room_close(&room);
    return hit;
}
