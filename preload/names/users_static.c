/* getpwuid, getpwnam, getgrgid and getgrnam, whose answer lasts until the same one's next call. */
#include "names/lookup.h"
#include "names/user_entries.h"
#include "runtime/real.h"

#include <stdlib.h>

#define STRINGS_ROOM_MIN 1024

struct strings {
    struct strings *outgrown; /* never freed, since another thread may still be reading it */
    size_t room;
    char bytes[];
};

/* One to a function, as in glibc. */
struct answer {
    union user_entry entry;
    struct strings *_Atomic strings;

    /*
     * These functions are not thread-safe, but programs get away with it. We must not make a
     * passing mix-up last by storing one thread's entry under another's key.
     */
    atomic_uint asked;
    atomic_uint packed;
};

struct call {
    enum builtin function;
    void *(*real)(uintptr_t id_or_name); /* either travels in the same register */
    const struct entry_format *format;
    struct answer *answer;
    id_t id;
    const char *name;
    void *found;
    unsigned ticket;
    bool alone;
};

static inline void identify(const void *context, struct packet *key)
{
    const struct call *call = context;
    if (call->name) {
        packet_put_string(key, call->name);
    }
}

static void ask(void *context)
{
    struct call *call = context;
    call->ticket = ++call->answer->asked;
    call->alone = call->answer->packed == call->ticket - 1;
    call->found = call->real(call->name ? (uintptr_t)call->name : call->id);
}

static enum outcome pack(const void *context, int error, struct packet *value)
{
    const struct call *call = context;
    uint32_t found = call->found != NULL;
    PACKET_PUT(value, found);
    if (found && call->alone) {
        call->format->pack(call->found, value);
    }
    call->answer->packed++;
    if (!call->alone || call->answer->asked != call->ticket) {
        return BYPASS_BUSY;
    }
    return found || error == 0 || error == ERRNO_UNTOUCHED ? OUTCOME_MISS : BYPASS_FAILED;
}

static struct strings *grow(struct answer *answer, size_t needed)
{
    size_t room = needed * 2 < STRINGS_ROOM_MIN ? STRINGS_ROOM_MIN : needed * 2;
    struct strings *strings = calloc(1, sizeof *strings + room);
    if (strings) {
        strings->room = room;
        strings->outgrown = atomic_exchange(&answer->strings, strings);
    }
    return strings;
}

static inline bool replay(void *context, struct packet *value)
{
    struct call *call = context;
    uint32_t found;
    PACKET_TAKE(value, found);
    if (!found) {
        return true;
    }
    /* What an entry points to is smaller than its packed form. */
    struct strings *strings = call->answer->strings;
    if (!strings || strings->room < value->room) {
        strings = grow(call->answer, value->room);
    }
    if (strings) {
        struct packet buffer = {strings->bytes, strings->room, 0};
        call->found = &call->answer->entry;
        call->format->unpack(value, call->found, &buffer);
    }
    return strings != NULL;
}

/* Hit or miss, the answer lies at one address, and the next call overwrites it. */
ALWAYS_INLINE void *find(struct call *call)
{
    static const struct lookup_kind kind = {identify, ask, pack, replay, 0, sizeof *call};
    void *entry = &call->answer->entry;
    lookup_answer(call->function, &kind, call, call->id);
    if (call->found && call->found != entry) {
        return memcpy(entry, call->found, call->format->size);
    }
    return call->found;
}

#define WRAP_LOOKUP(wrapped, type, field, format, tag)                                             \
    EXPORT struct tag *wrapped(type field)                                                         \
    {                                                                                              \
        static struct answer answer;                                                               \
        if (!memo_active(MEMO_BUILTIN(wrapped))) {                                                 \
            return REAL(wrapped)(field);                                                           \
        }                                                                                          \
        return find(&(struct call){BUILTIN_##wrapped, (void *)REAL(wrapped), &(format), &answer,   \
                                   .field = (field)});                                             \
    }

WRAP_LOOKUP(getpwuid, uid_t, id, user_format, passwd)
WRAP_LOOKUP(getpwnam, const char *, name, user_format, passwd)
WRAP_LOOKUP(getgrgid, gid_t, id, group_format, group)
WRAP_LOOKUP(getgrnam, const char *, name, group_format, group)
