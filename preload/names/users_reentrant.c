/* getpwuid_r, getpwnam_r, getgrgid_r and getgrnam_r, which answer in the caller's buffer. */
#include "names/lookup.h"
#include "names/user_entries.h"
#include "runtime/real.h"

#include <stdalign.h>

struct call {
    enum builtin function;
    int (*real)(uintptr_t id_or_name, void *entry, char *buffer, size_t size, void **found);
    const struct entry_format *format;
    void *entry;
    char *buffer;
    size_t size;
    id_t id;
    const char *name;
    void *found;
    int status;
};

/* Whether an entry fits is for the name service to say, so the buffer's shape is in the key. */
static inline void identify(const void *context, struct packet *key)
{
    const struct call *call = context;
    uint64_t misalignment = (uintptr_t)call->buffer % alignof(char *);
    PACKET_PUT(key, call->size);
    PACKET_PUT(key, misalignment);
    if (call->name) {
        packet_put_string(key, call->name);
    }
}

static void ask(void *context)
{
    struct call *call = context;
    call->status = call->real(call->name ? (uintptr_t)call->name : call->id, call->entry,
                              call->buffer, call->size, &call->found);
}

static enum outcome pack(const void *context, int error, struct packet *value)
{
    (void)error;
    const struct call *call = context;
    if (call->status != 0) {
        return BYPASS_FAILED;
    }
    uint32_t found = call->found != NULL;
    PACKET_PUT(value, found);
    if (found) {
        call->format->pack(call->found, value);
    }
    return OUTCOME_MISS;
}

static inline bool replay(void *context, struct packet *value)
{
    struct call *call = context;
    struct packet buffer = {.bytes = call->buffer, .room = call->size};
    uint32_t found;
    PACKET_TAKE(value, found);
    if (found) {
        call->format->unpack(value, call->entry, &buffer);
        call->found = call->entry;
    }
    return packet_fits(&buffer);
}

static int find(struct call *call)
{
    static const struct lookup_kind kind = {identify, ask, pack, replay, 0, sizeof *call};
    lookup_answer(call->function, &kind, call, call->id);
    /* A service that fails without setting errno makes glibc return the caller's own. */
    return call->status == ERRNO_UNTOUCHED ? errno : call->status;
}

/* NOLINTBEGIN(bugprone-macro-parentheses): `tag` names a type */
#define WRAP_LOOKUP(wrapped, type, field, kind, tag)                                               \
    EXPORT int wrapped(type field, struct tag *entry, char *buffer, size_t size,                   \
                       struct tag **result)                                                        \
    {                                                                                              \
        if (!memo_active(MEMO_BUILTIN(wrapped))) {                                                 \
            return REAL(wrapped)(field, entry, buffer, size, result);                              \
        }                                                                                          \
        struct call call = {                                                                       \
            BUILTIN_##wrapped, (void *)REAL(wrapped), &kind##_format, entry, buffer, size,         \
            .field = field};                                                                       \
        int status = find(&call);                                                                  \
        *result = call.found;                                                                      \
        return status;                                                                             \
    }
/* NOLINTEND(bugprone-macro-parentheses) */

WRAP_LOOKUP(getpwuid_r, uid_t, id, user, passwd)
WRAP_LOOKUP(getpwnam_r, const char *, name, user, passwd)
WRAP_LOOKUP(getgrgid_r, gid_t, id, group, group)
WRAP_LOOKUP(getgrnam_r, const char *, name, group, group)
