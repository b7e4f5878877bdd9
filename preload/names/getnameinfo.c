/* getnameinfo: the names of an address and a port. */
#include "names/lookup.h"
#include "names/resolver.h"
#include "runtime/module.h"
#include "runtime/real.h"

#include <netdb.h>
#include <netinet/in.h>

struct output {
    char *bytes;
    socklen_t room; /* 0 if the caller does not want it */
};

struct call {
    const struct sockaddr *address;
    socklen_t length;
    struct output host;
    struct output service;
    int flags;
    int status;
    int host_error;
};

/* Only the fields that count: programs leave junk in the rest, and a peer's port seldom recurs. */
static inline void identify(const void *context, struct packet *key)
{
    const struct call *call = context;
    uint64_t setup = resolver_setup();
    PACKET_PUT(key, setup);
    in_port_t port;
    PACKET_PUT(key, call->host.room);
    PACKET_PUT(key, call->service.room);
    if (call->address->sa_family == AF_INET) {
        struct sockaddr_in address;
        memcpy(&address, call->address, sizeof address);
        PACKET_PUT(key, address.sin_addr);
        port = address.sin_port;
    } else {
        struct sockaddr_in6 address;
        memcpy(&address, call->address, sizeof address);
        PACKET_PUT(key, address.sin6_addr);
        PACKET_PUT(key, address.sin6_scope_id);
        port = address.sin6_port;
    }
    if (call->service.room) {
        PACKET_PUT(key, port);
    }
}

static void ask(void *context)
{
    struct call *call = context;
    struct resolver_watch watch = resolver_watch_begin();
    call->status = REAL(getnameinfo)(call->address, call->length, call->host.bytes, call->host.room,
                                     call->service.bytes, call->service.room, call->flags);
    call->host_error = resolver_watch_end(watch, call->status);
}

static enum outcome pack(const void *context, int error, struct packet *value)
{
    (void)error;
    const struct call *call = context;
    PACKET_PUT(value, call->host_error);
    PACKET_PUT(value, call->status);
    if (call->status == 0) {
        packet_put_string(value, call->host.room ? call->host.bytes : NULL);
        packet_put_string(value, call->service.room ? call->service.bytes : NULL);
    }
    return call->status == 0 || call->status == EAI_NONAME ? OUTCOME_MISS : BYPASS_FAILED;
}

/* The room is in the key, so what fitted then fits now. */
static void give(struct output output, const char *text)
{
    if (text) {
        memcpy(output.bytes, text, strlen(text) + 1);
    }
}

static inline bool replay(void *context, struct packet *value)
{
    struct call *call = context;
    PACKET_TAKE(value, call->host_error);
    PACKET_TAKE(value, call->status);
    resolver_replay(call->host_error);
    if (call->status == 0) {
        give(call->host, packet_take_string(value));
        give(call->service, packet_take_string(value));
    }
    return true;
}

static bool is_internet(const struct sockaddr *address, socklen_t length)
{
    return address && length >= sizeof(struct sockaddr_in) &&
           (address->sa_family == AF_INET ||
            (address->sa_family == AF_INET6 && length >= sizeof(struct sockaddr_in6)));
}

/* A buffer with no room, or room with no buffer, is for the real call to make sense of. */
static bool is_plain(struct output output)
{
    return (output.bytes != NULL) == (output.room != 0);
}

static enum outcome reason_to_bypass(const struct call *call)
{
    if (!is_internet(call->address, call->length) || !is_plain(call->host) ||
        !is_plain(call->service) || call->flags & NI_IDN) {
        return BYPASS_ARGUMENTS;
    }
    bool looks_up = (call->host.room && !(call->flags & NI_NUMERICHOST)) ||
                    (call->service.room && !(call->flags & NI_NUMERICSERV));
    return looks_up || !settings.adapt ? OUTCOME_MISS : BYPASS_UNPROFITABLE;
}

EXPORT int getnameinfo(const struct sockaddr *address, socklen_t length, char *host,
                       socklen_t host_room, char *service, socklen_t service_room, int flags)
{
    static const struct lookup_kind kind = {identify, ask, pack, replay, sizeof(int), 0};
    struct memo_function *function = MEMO_BUILTIN(getnameinfo);
    struct call call = {address, length, {host, host_room}, {service, service_room}, flags, 0, 0};
    if (!memo_active(function) || lookup_is_bypassed(function, reason_to_bypass(&call))) {
        return REAL(getnameinfo)(address, length, host, host_room, service, service_room, flags);
    }
    lookup_answer(BUILTIN_getnameinfo, &kind, &call, (uint32_t)flags);
    return call.status;
}
