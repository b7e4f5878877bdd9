#include "names/lookup.h"

#include "files/scratch.h"
#include "paths/digest.h"
#include "paths/edits.h"
#include "runtime/forks.h"
#include "runtime/fresh.h"
#include "runtime/sightings.h"

enum {
    ROOM_ON_STACK = 4096,
    /* A name service is slow, so this many names a second are kept when they are first seen. */
    NEWCOMERS_PER_SECOND = 256,
};

/* How every key begins. It is taken before the real call. */
struct version {
    uint32_t space;
    uint32_t thread;
    uint64_t period;
    uint64_t edits;
};

struct request {
    struct memo_function *function;
    const struct lookup_kind *kind;
    void *call;
    uint64_t edits;
    struct packet key;
};

/*
 * Room for one value. Functions that hold one are kept out of line, so that it is not on the stack
 * beneath the real call's own large frames.
 */
struct room {
    struct packet value;
    struct scratch scratch;
    char local[ROOM_ON_STACK];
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

static int ask(const struct request *request)
{
    int before = errno_watch_begin();
    request->kind->ask(request->call);
    return errno_watch_end(before);
}

/* A value is the effect on errno, then the answer. */
static enum outcome pack(const struct request *request, int error, struct packet *value)
{
    PACKET_PUT(value, error);
    enum outcome outcome = request->kind->pack(request->call, error, value);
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

__attribute__((noinline)) static void store(const struct request *request, int error)
{
    struct room room;
    struct packet *value = room_open(&room);
    enum outcome outcome = pack(request, error, value);
    if (outcome == OUTCOME_MISS && !worth_storing(&request->key)) {
        outcome = BYPASS_ONE_PASS;
    }
    if (outcome == OUTCOME_MISS) {
        memo_remember(request->function, request->key.bytes, request->key.size, value->bytes,
                      value->size);
    } else {
        memo_count(request->function, outcome);
    }
    room_close(&room);
}

/* errno is left out: a name service sets it in passing, as when it first loads a module. */
__attribute__((noinline)) static void compare(const struct request *request, int error,
                                              const struct packet *stored)
{
    struct room room;
    struct packet *value = room_open(&room);
    enum outcome outcome = pack(request, error, value);
    bool same = outcome == OUTCOME_MISS && value->size == stored->room &&
                memcmp(value->bytes + sizeof error, stored->bytes + sizeof error,
                       value->size - sizeof error) == 0;
    /* A passing failure, or another thread's edit, says nothing about the stored answer. */
    if (!same && outcome != BYPASS_FAILED && outcome != BYPASS_BUSY &&
        edits_of_services() == request->edits) {
        memo_mismatch(request->function);
    }
    room_close(&room);
}

static bool replay(const struct request *request, struct packet *value)
{
    int error;
    PACKET_TAKE(value, error);
    if (!request->kind->replay(request->call, value)) {
        return false;
    }
    errno_replay(error);
    return true;
}

/* False on a miss. A hit that cannot be replayed is answered as one to verify. */
__attribute__((noinline)) static bool recall(const struct request *request)
{
    struct room room;
    struct packet *value = room_open(&room);
    enum memo_answer answer = memo_recall(request->function, request->key.bytes, request->key.size,
                                          value->bytes, &value->room);
    if (answer == MEMO_VERIFY || (answer == MEMO_HIT && !replay(request, value))) {
        compare(request, ask(request), value);
    }
    room_close(&room);
    return answer != MEMO_MISS;
}

static void pass_by(const struct request *request, enum outcome reason)
{
    struct packet nowhere = {.room = 0};
    pack(request, ask(request), &nowhere);
    memo_count(request->function, reason);
}

void lookup(struct memo_function *function, const struct lookup_kind *kind, void *call)
{
    char key[LOOKUP_KEY_MAX];
    struct version version = {(uint32_t)(function - memo_builtins),
                              edits.threads_differ ? lock_self() : 0, fresh_period(),
                              edits_of_services()};
    struct request request = {function, kind, call, version.edits, {key, sizeof key, 0}};
    PACKET_PUT(&request.key, version);
    kind->identify(call, &request.key);
    if (!version.period) {
        pass_by(&request, BYPASS_TTL_ZERO);
    } else if (forks_memory_is_borrowed()) {
        pass_by(&request, BYPASS_BUSY);
    } else if (!packet_fits(&request.key)) {
        pass_by(&request, BYPASS_ARGUMENTS);
    } else if (!recall(&request)) {
        store(&request, ask(&request));
    }
}
