/* The group `hosts`. */
#include "names/scenarios/lookups.h"
#include "names/scenarios/paths.h"

#include <arpa/inet.h>
#include <malloc.h>
#include <netdb.h>
#include <resolv.h>

#if !__GLIBC_PREREQ(2, 33)
#define mallinfo2 mallinfo
#endif

#define HINTS(...) (&(struct addrinfo){__VA_ARGS__})
#define STREAM .ai_family = AF_INET, .ai_socktype = SOCK_STREAM

static char seen[1 << 16];

/* Writes every field of the answer to `seen`, and frees it in two parts, as POSIX allows. */
static int resolve(const char *node, const char *service, const struct addrinfo *hints)
{
    struct addrinfo *list = (void *)seen;
    int status = getaddrinfo(node, service, hints, &list);
    int error = errno;
    char *end = seen;
    CHECK(status == 0 || list == (void *)seen);
    for (struct addrinfo *each = status ? NULL : list; each; each = each->ai_next) {
        end += sprintf(end, "%d %d %d %d %s ", each->ai_flags, each->ai_family, each->ai_socktype,
                       each->ai_protocol, each->ai_canonname ? each->ai_canonname : "-");
        for (socklen_t i = 0; i < each->ai_addrlen; i++) {
            end += sprintf(end, "%02x", ((unsigned char *)each->ai_addr)[i]);
        }
    }
    *end = '\0';
    if (status == 0) {
        CHECK(list);
        freeaddrinfo(list->ai_next);
        list->ai_next = NULL;
        freeaddrinfo(list);
    }
    errno = error;
    return status;
}

static void expect_same_list(const char *node, const char *service, const struct addrinfo *hints,
                             int status)
{
    static char first[sizeof seen];
    CHECK(resolve(node, service, hints) == status);
    memcpy(first, seen, sizeof first);
    CHECK_ASKS(resolve(node, service, hints) == status && strcmp(first, seen) == 0,
               !under_library() && node && node[0] == 'h' && status != EAI_SERVICE);
}

LOOKUP_SCENARIO(addresses_hit)
{
    expect_same_list("host1", "80", HINTS(STREAM), 0);
    expect_same_list("host3", "80", HINTS(STREAM, .ai_flags = AI_CANONNAME), 0);
    CHECK(strstr(seen, "canonical3") && strstr(seen, "00507f000003"));
    expect_same_list("host3", NULL, HINTS(.ai_family = AF_UNSPEC), 0);
    expect_same_list("host2", "80", HINTS(.ai_family = AF_INET6, .ai_flags = AI_V4MAPPED), 0);
    expect_same_list("host2", "80", NULL, 0);
    expect_same_list(NULL, "80", HINTS(STREAM, .ai_flags = AI_PASSIVE), 0);
    expect_same_list(NULL, "80", NULL, 0);
    expect_same_list("::1", "80", HINTS(.ai_flags = AI_NUMERICHOST | AI_CANONNAME), 0);
    expect_same_list(NULL, NULL, NULL, EAI_NONAME);
    expect_same_list("host1", "no-such-service", HINTS(STREAM), EAI_SERVICE);
    CHECK_CACHED(resolve("unknown", "80", HINTS(STREAM)) == EAI_NONAME);
}

LOOKUP_SCENARIO(every_hint_is_in_the_key)
{
    CHECK_CACHED(resolve("host1", "80", HINTS(STREAM)) == 0);
    CHECK_CACHED(resolve("host1", "81", HINTS(STREAM)) == 0 && strstr(seen, "00517f"));
    CHECK_CACHED(resolve("host18", "0", HINTS(STREAM)) == 0);
    CHECK_CACHED(resolve("host1", "80", HINTS(STREAM, .ai_protocol = IPPROTO_SCTP)) == 0);
    CHECK_CACHED(resolve("host1", "80", HINTS(STREAM, .ai_flags = AI_CANONNAME)) == 0);
    CHECK_CACHED(resolve("host1", "80", HINTS(.ai_family = AF_INET)) == 0);
    CHECK_CACHED(resolve("host1", "80", HINTS(.ai_socktype = SOCK_STREAM)) == 0);
}

LOOKUP_SCENARIO(freeaddrinfo_frees_all_that_a_hit_gives)
{
    const struct addrinfo *hints = HINTS(STREAM, .ai_flags = AI_CANONNAME);
    size_t used = 0;
    CHECK_CACHED(resolve("host3", "80", hints) == 0);
    for (int i = 0; i < 1000; i++) {
        used = i == 100 ? (size_t)mallinfo2().uordblks : used;
        CHECK(resolve("host3", "80", hints) == 0);
    }
    CHECK((size_t)mallinfo2().uordblks < used + 4096);
}

LOOKUP_SCENARIO(a_long_list_is_passed_by)
{
    CHECK_UNCACHED(resolve("host200", "80", HINTS(STREAM)) == 0);
}

static int name_of(in_addr_t address, in_port_t port, socklen_t room, int flags)
{
    struct sockaddr_in peer = {AF_INET, htons(port), {htonl(address)}, {0}};
    char host[64];
    char service[16] = "";
    memset(peer.sin_zero, (int)directory_calls, sizeof peer.sin_zero);
    memset(host, 'x', sizeof host);
    int status = getnameinfo((struct sockaddr *)&peer, sizeof peer, host, room,
                             port ? service : NULL, port ? sizeof service : 0, flags);
    CHECK(host[room] == 'x');
    snprintf(seen, sizeof seen, "%s:%s", status ? "" : host, service);
    return status;
}

LOOKUP_SCENARIO(names_of_addresses_hit)
{
    const in_addr_t unknown = INADDR_LOOPBACK + (1 << 16);
    CHECK_CACHED(name_of(INADDR_LOOPBACK, 0, 60, 0) == 0 && strcmp(seen, "canonical1:") == 0);
    CHECK_CACHED(name_of(INADDR_LOOPBACK + 1, 0, 60, 0) == 0 && strcmp(seen, "canonical2:") == 0);
    CHECK_CACHED(name_of(INADDR_LOOPBACK, 80, 60, 0) == 0 && strcmp(seen, "canonical1:80") == 0);
    CHECK_CACHED(name_of(INADDR_LOOPBACK, 81, 60, 0) == 0 && strcmp(seen, "canonical1:81") == 0);
    CHECK_CACHED(name_of(unknown, 0, 60, 0) == 0 && strcmp(seen, "127.1.0.1:") == 0);
    CHECK_CACHED(name_of(unknown, 0, 60, NI_NAMEREQD) == EAI_NONAME);
    CHECK_UNCACHED(name_of(INADDR_LOOPBACK, 0, 4, 0) == EAI_OVERFLOW);

    struct sockaddr_in6 peer = {.sin6_family = AF_INET6, .sin6_addr = IN6ADDR_LOOPBACK_INIT};
    CHECK_CACHED(getnameinfo((struct sockaddr *)&peer, sizeof peer, seen, 60, NULL, 0, 0) == 0 &&
                 strcmp(seen, "::1") == 0);
    CHECK(getnameinfo((struct sockaddr *)&peer, 16, seen, 60, NULL, 0, 0) == EAI_FAMILY);
    CHECK(getnameinfo(NULL, 0, seen, 60, NULL, 0, 0) == EAI_FAMILY);
}

static bool has_scope(uint32_t scope, const char *expected)
{
    struct sockaddr_in6 peer = {.sin6_family = AF_INET6, .sin6_scope_id = scope};
    CHECK(inet_pton(AF_INET6, "fe80::1", &peer.sin6_addr) == 1);
    return getnameinfo((struct sockaddr *)&peer, sizeof peer, seen, 60, NULL, 0, 0) == 0 &&
           strcmp(seen, expected) == 0;
}

LOOKUP_SCENARIO(the_scope_of_an_address_is_in_the_key)
{
    CHECK_CACHED(has_scope(0, "fe80::1"));
    CHECK_CACHED(has_scope(123456, "fe80::1%123456"));
}

LOOKUP_SCENARIO(try_again_is_not_kept)
{
    directory_error = EAGAIN;
    CHECK_UNCACHED(resolve("host1", "80", HINTS(STREAM)) == EAI_AGAIN);
    CHECK_UNCACHED(name_of(INADDR_LOOPBACK, 0, 60, 0) == EAI_AGAIN);
    directory_error = 0;
    CHECK_CACHED(resolve("host1", "80", HINTS(STREAM)) == 0);
    CHECK_CACHED(name_of(INADDR_LOOPBACK, 0, 60, 0) == 0);
}

#define HOST_SEEN_AFTER(name, succeeds)                                                            \
    LOOKUP_SCENARIO(a_moved_host_is_seen_after_##name)                                             \
    {                                                                                              \
        CHECK_CACHED(resolve("host1", "80", HINTS(STREAM)) == 0 && strstr(seen, "7f000001"));      \
        CHECK_CACHED(name_of(INADDR_LOOPBACK, 0, 60, 0) == 0 && strstr(seen, "canonical1"));       \
        directory_edition++;                                                                       \
        CHECK(succeeds);                                                                           \
        CHECK_CACHED(resolve("host1", "80", HINTS(STREAM)) == 0 && strstr(seen, "7f010001"));      \
        CHECK_CACHED(name_of(INADDR_LOOPBACK, 0, 60, 0) == 0 && strstr(seen, "renamed1"));         \
    }

HOST_SEEN_AFTER(res_init, res_init() == 0)
HOST_SEEN_AFTER(res_ninit, res_ninit(&_res) == 0)
HOST_SEEN_AFTER(a_choice_of_server, _res.nsaddr_list[0].sin_port ^= 1)
HOST_SEEN_AFTER(a_choice_of_domain, stpcpy(_res.defdname, "other.test"))
HOST_SEEN_AFTER(a_choice_of_options, _res.options ^= RES_DNSRCH)
HOST_SEEN_AFTER(a_choice_of_services, (directory_install(), true))

static void *resolve_from_cache(void *unused)
{
    CHECK_ASKS(resolve("host1", "80", HINTS(STREAM)) == 0, !under_library());
    return unused;
}

/* As in curl, where each lookup has a new thread, and so a _res that is not set up yet. */
LOOKUP_SCENARIO(threads_share_their_hosts)
{
    CHECK_CACHED(resolve("host1", "80", HINTS(STREAM)) == 0);
    in_thread(resolve_from_cache, NULL);
}

static int host_error_after(const char *node)
{
    h_errno = NO_RECOVERY;
    if (node) {
        resolve(node, "80", HINTS(STREAM));
    } else {
        name_of(INADDR_LOOPBACK + (1 << 16), 0, 60, NI_NAMEREQD);
    }
    return h_errno;
}

LOOKUP_SCENARIO(a_hit_leaves_h_errno_as_the_real_call_does)
{
    CHECK_CACHED(host_error_after("unknown") == HOST_NOT_FOUND);
    int first = host_error_after(NULL);
    CHECK_ASKS(host_error_after(NULL) == first, !under_library());
    CHECK(host_error_after("127.0.0.1") == NO_RECOVERY);
    CHECK(host_error_after("127.0.0.1") == NO_RECOVERY);
}
