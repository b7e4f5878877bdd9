/* The functions of the users and hosts groups. */
#include "measure.h"
#include "sightings.h"

#include <netdb.h>

enum {
    NAME_HIT = 100 /* nanoseconds */
};

static void note_name(const struct timing *timing, enum builtin function, uint64_t arguments)
{
    uint64_t key = key_with(key_with(arguments, function), measure_period(timing->ended));
    measure_count(timing, &profile->name_time);
    if (sightings_note_in_process(key) >= SIGHTINGS_BEFORE_HIT) {
        measure_repeat(timing, &profile->groups[catalog_group(function)], NAME_HIT);
    }
}

#define NAMES(name, is_kept, arguments)                                                            \
    WRAP(                                                                                          \
        name, struct timing timing = measure_begin();                                              \
        measure_suspended |= timing.began != 0, if (measure_stop(&timing)) {                       \
            measure_suspended = false;                                                             \
            if (is_kept) {                                                                         \
                note_name(&timing, BUILTIN_##name, arguments);                                     \
            }                                                                                      \
            measure_finish(&timing);                                                               \
        })

#define BY_NUMBER (uint32_t) a
#define BY_NAME key_with_string(0, (const char *)a)

NAMES(getpwuid, true, BY_NUMBER)
NAMES(getgrgid, true, BY_NUMBER)
NAMES(getpwnam, true, BY_NAME)
NAMES(getgrnam, true, BY_NAME)
NAMES(getpwuid_r, SUCCEEDED, BY_NUMBER)
NAMES(getgrgid_r, SUCCEEDED, BY_NUMBER)
NAMES(getpwnam_r, SUCCEEDED, BY_NAME)
NAMES(getgrnam_r, SUCCEEDED, BY_NAME)
NAMES(getgrouplist, (int)result >= 0, key_with(BY_NAME, (uint32_t)b))

static uint64_t key_of_host(const char *node, const char *service, const struct addrinfo *hints)
{
    uint64_t key = key_with_string(key_with_string(0, node), service);
    if (!hints) {
        return key;
    }
    int fields[] = {hints->ai_flags, hints->ai_family, hints->ai_socktype, hints->ai_protocol};
    return key_with_bytes(key, fields, sizeof fields);
}

#define HOST_IS_KEPT (SUCCEEDED || (int)result == EAI_NONAME || (int)result == EAI_NODATA)

NAMES(getaddrinfo, HOST_IS_KEPT,
      key_of_host((const char *)a, (const char *)b, (const struct addrinfo *)c))

/* Its seventh argument is beyond WRAP. */
EXPORT int getnameinfo(const struct sockaddr *address, socklen_t address_size, char *host,
                       socklen_t host_size, char *service, socklen_t service_size, int flags)
{
    struct timing timing = measure_begin();
    measure_suspended |= timing.began != 0;
    int result =
        REAL(getnameinfo)(address, address_size, host, host_size, service, service_size, flags);
    if (measure_stop(&timing)) {
        measure_suspended = false;
        if (address && HOST_IS_KEPT) {
            note_name(&timing, BUILTIN_getnameinfo,
                      key_with_bytes((uint32_t)flags, address, address_size));
        }
        measure_finish(&timing);
    }
    return result;
}
