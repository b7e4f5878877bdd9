#include "names/scenarios/directory.h"

#include <arpa/inet.h>
#include <errno.h>
#include <grp.h>
#include <netdb.h>
#include <nss.h>
#include <pwd.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NUMBER_MAX 100000U
#define NAME_ROOM 16

#ifdef NSS_DECLARE_MODULE_FUNCTIONS
NSS_DECLARE_MODULE_FUNCTIONS(directory)
#endif

atomic_long directory_calls;
unsigned char directory_edition;
int directory_error;

void directory_install(void)
{
    static const char *const databases[] = {"passwd", "group", "initgroups", "hosts", "services"};
    for (size_t i = 0; i < sizeof databases / sizeof *databases; i++) {
        if (__nss_configure_lookup(databases[i], "directory") != 0) {
            abort();
        }
    }
}

static unsigned number_in(const char *name, const char *prefix)
{
    size_t length = strlen(prefix);
    return strncmp(name, prefix, length) == 0 ? (unsigned)atoi(name + length) : NUMBER_MAX;
}

static enum nss_status begin(unsigned number, size_t needed, size_t room, int *error)
{
    directory_calls++;
    if (directory_error) {
        *error = directory_error;
        return NSS_STATUS_TRYAGAIN;
    }
    if (number >= NUMBER_MAX) {
        return NSS_STATUS_NOTFOUND;
    }
    if (needed > room) {
        *error = ERANGE;
        return NSS_STATUS_TRYAGAIN;
    }
    return NSS_STATUS_SUCCESS;
}

static char *put_name(char **buffer, const char *prefix, unsigned number)
{
    char *name = *buffer;
    snprintf(name, NAME_ROOM, "%s%u", prefix, number);
    *buffer += NAME_ROOM;
    return name;
}

static void *put_list(char **buffer, unsigned count)
{
    void **list = (void **)(*buffer + -(uintptr_t)*buffer % sizeof(void *));
    list[count] = NULL;
    *buffer = (char *)(list + count + 1);
    return list;
}

enum nss_status _nss_directory_getpwuid_r(uid_t id, struct passwd *user, char *buffer, size_t room,
                                          int *error)
{
    enum nss_status status = begin(id, 4 * NAME_ROOM, room, error);
    if (status == NSS_STATUS_SUCCESS) {
        *user = (struct passwd){.pw_uid = id, .pw_gid = directory_edition};
        user->pw_name = put_name(&buffer, "user", id);
        user->pw_passwd = put_name(&buffer, "secret", id);
        user->pw_dir = put_name(&buffer, "/home/", id);
        user->pw_shell = put_name(&buffer, "/bin/sh", id);
    }
    return status;
}

enum nss_status _nss_directory_getpwnam_r(const char *name, struct passwd *user, char *buffer,
                                          size_t room, int *error)
{
    return _nss_directory_getpwuid_r(number_in(name, "user"), user, buffer, room, error);
}

enum nss_status _nss_directory_getgrgid_r(gid_t id, struct group *group, char *buffer, size_t room,
                                          int *error)
{
    enum nss_status status = begin(id, (id + 2) * (NAME_ROOM + sizeof(char *)), room, error);
    if (status == NSS_STATUS_SUCCESS) {
        *group = (struct group){.gr_gid = id, .gr_mem = put_list(&buffer, id)};
        group->gr_name = put_name(&buffer, "group", id);
        group->gr_passwd = put_name(&buffer, "", directory_edition);
        for (unsigned i = 0; i < id; i++) {
            group->gr_mem[i] = put_name(&buffer, "user", i);
        }
    }
    return status;
}

enum nss_status _nss_directory_getgrnam_r(const char *name, struct group *group, char *buffer,
                                          size_t room, int *error)
{
    return _nss_directory_getgrgid_r(number_in(name, "group"), group, buffer, room, error);
}

/* Every user is in three groups. libc always starts with room for one, and lets us grow it. */
enum nss_status _nss_directory_initgroups_dyn(const char *name, gid_t own, long *used, long *room,
                                              gid_t **groups, long limit, int *error)
{
    (void)own, (void)limit;
    enum nss_status status = begin(number_in(name, "user"), 0, 0, error);
    gid_t *grown =
        status == NSS_STATUS_SUCCESS ? reallocarray(*groups, (size_t)*used + 3, sizeof own) : NULL;
    if (grown) {
        *groups = grown;
        *room = *used + 3;
        for (gid_t i = 0; i < 3; i++) {
            grown[(*used)++] = 1000 + directory_edition + i;
        }
    }
    return status;
}

static enum nss_status find_host(unsigned count, struct hostent *host, char *buffer, size_t room,
                                 int *error, int *host_error)
{
    enum nss_status status = begin(count, (count + 4) * 2 * sizeof(char *), room, error);
    if (status != NSS_STATUS_SUCCESS) {
        *host_error = status == NSS_STATUS_NOTFOUND ? HOST_NOT_FOUND
                      : *error == ERANGE            ? NETDB_INTERNAL
                                                    : TRY_AGAIN;
        return status;
    }
    *host = (struct hostent){.h_addrtype = AF_INET, .h_length = sizeof(in_addr_t)};
    host->h_aliases = put_list(&buffer, 0);
    host->h_addr_list = put_list(&buffer, count);
    host->h_name = put_name(&buffer, directory_edition ? "renamed" : "canonical", count);
    for (unsigned i = 0; i < count; i++, buffer += sizeof(in_addr_t)) {
        in_addr_t address = htonl(INADDR_LOOPBACK + ((unsigned)directory_edition << 16) + i);
        host->h_addr_list[i] = memcpy(buffer, &address, sizeof address);
    }
    return status;
}

enum nss_status _nss_directory_gethostbyname3_r(const char *name, int family, struct hostent *host,
                                                char *buffer, size_t room, int *error,
                                                int *host_error, int32_t *lifetime,
                                                char **canonical)
{
    (void)lifetime;
    unsigned count = family == AF_INET ? number_in(name, "host") : NUMBER_MAX;
    enum nss_status status = find_host(count, host, buffer, room, error, host_error);
    if (status == NSS_STATUS_SUCCESS && canonical) {
        *canonical = host->h_name;
    }
    return status;
}

enum nss_status _nss_directory_gethostbyname2_r(const char *name, int family, struct hostent *host,
                                                char *buffer, size_t room, int *error,
                                                int *host_error)
{
    return _nss_directory_gethostbyname3_r(name, family, host, buffer, room, error, host_error,
                                           NULL, NULL);
}

/* 127.0.0.N is "canonicalN". */
enum nss_status _nss_directory_gethostbyaddr_r(const void *address, socklen_t length, int family,
                                               struct hostent *host, char *buffer, size_t room,
                                               int *error, int *host_error)
{
    const unsigned char *bytes = address;
    bool known = family == AF_INET && bytes[0] == 127 && bytes[1] == 0;
    return find_host(known ? bytes[length - 1] : NUMBER_MAX, host, buffer, room, error, host_error);
}
