/* getaddrinfo: a list of addresses, packed and rebuilt with the host's malloc. */
#include "names/lookup.h"
#include "names/resolver.h"
#include "runtime/module.h"
#include "runtime/real.h"
#include "runtime/symbols.h"

#include <netdb.h>
#include <stdlib.h>

struct call {
    const char *node;
    const char *service;
    const struct addrinfo *hints;
    struct addrinfo *list;
    int status;
    int host_error;
};

/* The numbers of a struct addrinfo. */
struct traits {
    int flags;
    int family;
    int type;
    int protocol;
};

/* A hit builds its list as glibc does, so no other library's freeaddrinfo may be given one. */
static bool freed_by_libc;

static void put_traits(struct packet *packet, const struct addrinfo *info)
{
    struct traits traits = {info->ai_flags, info->ai_family, info->ai_socktype, info->ai_protocol};
    PACKET_PUT(packet, traits);
}

static inline void identify(const void *context, struct packet *key)
{
    const struct call *call = context;
    uint64_t setup = resolver_setup();
    PACKET_PUT(key, setup);
    packet_put_string(key, call->node);
    packet_put_string(key, call->service);
    if (call->hints) {
        put_traits(key, call->hints);
    }
}

static void ask(void *context)
{
    struct call *call = context;
    struct resolver_watch watch = resolver_watch_begin();
    call->status = REAL(getaddrinfo)(call->node, call->service, call->hints, &call->list);
    call->host_error = resolver_watch_end(watch, call->status);
}

static bool is_permanent(int status)
{
    return status == 0 || status == EAI_NONAME || status == EAI_NODATA ||
           status == EAI_ADDRFAMILY || status == EAI_SERVICE;
}

static enum outcome pack(const void *context, int error, struct packet *value)
{
    (void)error;
    const struct call *call = context;
    if (!is_permanent(call->status)) {
        return BYPASS_FAILED;
    }
    PACKET_PUT(value, call->host_error);
    PACKET_PUT(value, call->status);
    for (const struct addrinfo *info = call->status ? NULL : call->list; info;
         info = info->ai_next) {
        put_traits(value, info);
        PACKET_PUT(value, info->ai_addrlen);
        packet_put(value, info->ai_addr, info->ai_addrlen);
        packet_put_string(value, info->ai_canonname);
    }
    return OUTCOME_MISS;
}

/* freeaddrinfo frees each element, address and all, and its name. Both are the host's malloc's. */
static struct addrinfo *unpack_element(struct packet *value)
{
    struct traits traits;
    socklen_t length;
    PACKET_TAKE(value, traits);
    PACKET_TAKE(value, length);
    struct addrinfo *info = malloc(sizeof *info + length);
    if (!info) {
        return NULL;
    }
    *info = (struct addrinfo){
        .ai_flags = traits.flags,
        .ai_family = traits.family,
        .ai_socktype = traits.type,
        .ai_protocol = traits.protocol,
        .ai_addrlen = length,
        .ai_addr = (void *)(info + 1),
    };
    packet_take(value, info->ai_addr, length);
    const char *name = packet_take_string(value);
    info->ai_canonname = name ? strdup(name) : NULL;
    if (name && !info->ai_canonname) {
        free(info);
        return NULL;
    }
    return info;
}

static inline bool replay(void *context, struct packet *value)
{
    struct call *call = context;
    PACKET_TAKE(value, call->host_error);
    PACKET_TAKE(value, call->status);
    resolver_replay(call->host_error);
    for (struct addrinfo **end = &call->list; value->size < value->room; end = &(*end)->ai_next) {
        *end = unpack_element(value);
        if (!*end) {
            freeaddrinfo(call->list);
            call->list = NULL;
            return false;
        }
    }
    return true;
}

/* One numeric address is only parsed, which costs about as much as a hit. */
static bool only_parses(const char *node, const char *service, const struct addrinfo *hints)
{
    return node && hints && hints->ai_socktype &&
           (hints->ai_flags & (AI_NUMERICHOST | AI_ADDRCONFIG)) == AI_NUMERICHOST &&
           (!service || !service[strspn(service, "0123456789")]);
}

static enum outcome reason_to_bypass(const char *node, const char *service,
                                     const struct addrinfo *hints)
{
    if (!freed_by_libc) {
        return BYPASS_SIDE_EFFECT;
    }
    /* International names are spelled in the locale of the moment. */
    if (hints && hints->ai_flags & (AI_IDN | AI_CANONIDN)) {
        return BYPASS_ARGUMENTS;
    }
    return settings.adapt && only_parses(node, service, hints) ? BYPASS_UNPROFITABLE : OUTCOME_MISS;
}

EXPORT int getaddrinfo(const char *node, const char *service, const struct addrinfo *hints,
                       struct addrinfo **list)
{
    static const struct lookup_kind kind = {identify, ask, pack, replay, sizeof(int), 0};
    struct memo_function *function = MEMO_BUILTIN(getaddrinfo);
    if (!memo_active(function) ||
        lookup_is_bypassed(function, reason_to_bypass(node, service, hints))) {
        return REAL(getaddrinfo)(node, service, hints, list);
    }
    struct call call = {.node = node, .service = service, .hints = hints};
    lookup_answer(BUILTIN_getaddrinfo, &kind, &call, 0);
    if (call.status == 0) {
        *list = call.list;
    }
    return call.status;
}

AT_START static void start(void)
{
    if (selection.selected[BUILTIN_getaddrinfo]) {
        const struct link_map *object = symbols_definer(symbols_own_object(), "freeaddrinfo");
        freed_by_libc = object && symbols_address(object, "gnu_get_libc_version");
    }
}

MODULE(hosts) = {.start = start};
