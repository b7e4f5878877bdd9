/* The group `users`. */
#include "names/scenarios/lookups.h"

#include <grp.h>
#include <pthread.h>
#include <pwd.h>
#include <shadow.h>
#include <stdint.h>
#include <sys/file.h>
#include <sys/stat.h>

enum {
    UNKNOWN = 200000,
    ROOM = 2048,
};

static _Thread_local struct passwd user_entry;
static _Thread_local struct group group_entry;
static _Thread_local _Alignas(8) char buffer[ROOM];

static bool is_user(const struct passwd *user, unsigned id)
{
    return user && user->pw_uid == id && user->pw_gid == directory_edition &&
           is_named(user->pw_name, "user", id) && is_named(user->pw_passwd, "secret", id) &&
           !user->pw_gecos && is_named(user->pw_dir, "/home/", id) &&
           is_named(user->pw_shell, "/bin/sh", id);
}

static bool is_group(const struct group *group, unsigned id)
{
    bool right = group && group->gr_gid == id && is_named(group->gr_name, "group", id) &&
                 is_named(group->gr_passwd, "", directory_edition) &&
                 (uintptr_t)group->gr_mem % sizeof(char *) == 0 && !group->gr_mem[id];
    for (unsigned i = 0; right && i < id; i++) {
        right = is_named(group->gr_mem[i], "user", i);
    }
    return right;
}

/* By name if there is one. Whatever it finds must lie in the buffer that it was given. */
static struct passwd *user_r(const char *name, uid_t id, size_t room, int status)
{
    struct passwd *found = &user_entry;
    memset(buffer, 0x5a, sizeof buffer);
    CHECK(status == (name ? getpwnam_r(name, &user_entry, buffer, room, &found)
                          : getpwuid_r(id, &user_entry, buffer, room, &found)));
    CHECK(!found || (found == &user_entry && (size_t)(found->pw_shell - buffer) < room));
    CHECK(buffer[room] == 0x5a);
    return found;
}

static struct group *group_r(const char *name, gid_t id, size_t offset, size_t room, int status)
{
    struct group *found = &group_entry;
    char *start = buffer + offset;
    memset(buffer, 0x5a, sizeof buffer);
    CHECK(status == (name ? getgrnam_r(name, &group_entry, start, room, &found)
                          : getgrgid_r(id, &group_entry, start, room, &found)));
    CHECK(!found || (found == &group_entry && (size_t)((char *)found->gr_mem - start) < room));
    CHECK(start[room] == 0x5a);
    return found;
}

LOOKUP_SCENARIO(users_and_groups_hit)
{
    CHECK_CACHED(is_user(getpwuid(7), 7));
    CHECK_CACHED(is_user(getpwnam("user8"), 8));
    CHECK_CACHED(is_group(getgrgid(0), 0));
    CHECK_CACHED(is_group(getgrgid(7), 7));
    CHECK_CACHED(is_group(getgrnam("group200"), 200));
    CHECK_CACHED(is_user(user_r(NULL, 7, 1000, 0), 7));
    CHECK_CACHED(is_user(user_r("user8", 0, 1000, 0), 8));
    CHECK_CACHED(is_group(group_r(NULL, 7, 0, 1000, 0), 7));
    CHECK_CACHED(is_group(group_r("group8", 0, 3, 1000, 0), 8));
}

LOOKUP_SCENARIO(not_found_hits)
{
    CHECK_CACHED(!getpwuid(UNKNOWN));
    CHECK_CACHED(!getpwnam(""));
    CHECK_CACHED(!getgrgid(UNKNOWN));
    CHECK_CACHED(!getgrnam("nobody"));
    CHECK_CACHED(!user_r(NULL, UNKNOWN, 1000, 0));
    CHECK_CACHED(!user_r("nobody", 0, 1000, 0));
    CHECK_CACHED(!group_r(NULL, UNKNOWN, 0, 1000, 0));
    CHECK_CACHED(!group_r("nobody", 0, 0, 1000, 0));
}

/* Our own copy would fit in less room than the service wants. */
LOOKUP_SCENARIO(a_small_buffer_gets_erange_as_from_the_service)
{
    CHECK_CACHED(is_user(user_r(NULL, 7, 64, 0), 7));
    CHECK_UNCACHED(!user_r(NULL, 7, 63, ERANGE));
    CHECK_UNCACHED(!user_r(NULL, 7, 0, ERANGE));
    CHECK_CACHED(is_group(group_r(NULL, 7, 0, 216, 0), 7));
    CHECK_UNCACHED(!group_r(NULL, 7, 0, 215, ERANGE));
}

LOOKUP_SCENARIO(an_outage_of_the_directory_is_not_kept)
{
    gid_t groups[8];
    directory_error = EAGAIN;
    CHECK_UNCACHED(!getpwuid(7) && errno == EAGAIN);
    CHECK_UNCACHED(!group_r(NULL, 7, 0, 1000, EAGAIN));
    CHECK_UNCACHED(getgrouplist("user7", 5, groups, &(int){8}) == 1);
    directory_error = 0;
    CHECK_CACHED(is_user(getpwuid(7), 7));
    CHECK_CACHED(is_group(group_r(NULL, 7, 0, 1000, 0), 7));
    CHECK_CACHED(getgrouplist("user7", 5, groups, &(int){8}) == 4);
}

static bool lists(const char *user, gid_t own, int room, int total)
{
    gid_t groups[8] = {0};
    int count = room;
    bool right =
        getgrouplist(user, own, room ? groups : NULL, &count) == (total > room ? -1 : total);
    for (int i = 0; i < 8; i++) {
        right &= groups[i] == (i >= room || i >= total ? 0 : i ? 999 + (gid_t)i : own);
    }
    return right && count == total;
}

LOOKUP_SCENARIO(lists_of_groups_hit)
{
    CHECK_CACHED(lists("user7", 5, 8, 4));
    CHECK_CACHED(lists("user7", 6, 8, 4));
    CHECK_CACHED(lists("user7", 5, 2, 4));
    CHECK_CACHED(lists("user7", 5, 0, 4));
    CHECK_CACHED(lists("nobody", 5, 8, 1));
}

LOOKUP_SCENARIO(each_function_has_its_own_static_answer)
{
    for (int round = 0; round < 2; round++) {
        struct passwd *by_id = getpwuid(1);
        struct passwd *by_name = getpwnam("user2");
        CHECK(is_group(getgrgid(3), 3) && is_user(by_id, 1) && is_user(by_name, 2));
        by_id->pw_name[0] = '?'; /* as programs do that cut a field in place */
    }
    /* The argument lies in the very answer that the call overwrites. */
    for (int round = 0; round < 3; round++) {
        CHECK(is_user(getpwnam(getpwnam("user2")->pw_name), 2));
    }
}

LOOKUP_SCENARIO(a_group_larger_than_a_block_is_passed_by)
{
    CHECK_UNCACHED(is_group(getgrgid(3000), 3000));
}

LOOKUP_SCENARIO_WITH(a_larger_block_holds_a_larger_group, "SACACHE_BLOCK=64K")
{
    CHECK_CACHED(is_group(getgrgid(3), 3));
    CHECK_CACHED(is_group(getgrgid(3000), 3000));
}

LOOKUP_SCENARIO(a_very_long_name_is_passed_by)
{
    memset(buffer, 'x', sizeof buffer - 1);
    CHECK_UNCACHED(!getpwnam(buffer));
}

#define USER_SEEN_AFTER(name, settings, succeeds)                                                  \
    LOOKUP_SCENARIO_WITH(a_changed_user_is_seen_after_##name, settings)                            \
    {                                                                                              \
        CHECK_CACHED(is_user(getpwuid(7), 7));                                                     \
        directory_edition++;                                                                       \
        CHECK(is_user(getpwuid(7), 7) != under_library());                                         \
        CHECK(succeeds);                                                                           \
        CHECK_CACHED(is_user(getpwuid(7), 7));                                                     \
    }

USER_SEEN_AFTER(a_lock, "", flock(STDIN_FILENO, LOCK_SH) == 0)
USER_SEEN_AFTER(a_child, "", system("exit") == 0)
USER_SEEN_AFTER(the_ttl, "SACACHE_TTL=2s", usleep(2000000) == 0)
USER_SEEN_AFTER(a_rename_to_passwd, "", rename("a", "./passwd") == 0)
USER_SEEN_AFTER(a_change_of_user, "", seteuid(geteuid()) == 0)

LOOKUP_SCENARIO(a_changed_user_is_seen_after_lckpwdf)
{
    CHECK(getpwuid(7) && mkdir("etc", 0700) == 0);
    if (chroot(".") != 0) {
        skip("needs root");
    }
    CHECK_CACHED(is_user(getpwuid(7), 7));
    directory_edition++;
    CHECK(lckpwdf() == 0);
    CHECK_CACHED(is_user(getpwuid(7), 7));
}

LOOKUP_SCENARIO(a_write_to_passwd_is_seen)
{
    FILE *file = fopen("passwd", "a");
    CHECK_CACHED(is_user(getpwuid(7), 7));
    directory_edition++;
    CHECK(fputs("x", file) >= 0 && fclose(file) == 0);
    CHECK_CACHED(is_user(getpwuid(7), 7));
}

/* As when tar unpacks. */
LOOKUP_SCENARIO(other_files_leave_users_cached)
{
    CHECK(creat("group", 0600) >= 0);
    CHECK_CACHED(is_user(getpwuid(7), 7));
    CHECK(mkdir("in", 0700) == 0 && creat("new", 0600) >= 0 && chmod("new", 0640) == 0 &&
          unlink("b") == 0);
    CHECK_ASKS(is_user(getpwuid(7), 7), !under_library());
    /* One file in 4,096 is taken for "group", so one of two is allowed to be. */
    long before = directory_calls;
    CHECK(write(open("a", O_WRONLY), "x", 1) == 1 && getpwuid(7));
    CHECK(write(open("new", O_WRONLY), "x", 1) == 1 && getpwuid(7));
    CHECK((directory_calls - before < 2) == under_library());
}

LOOKUP_SCENARIO_WITH(with_no_ttl_users_are_not_cached, "SACACHE_TTL=0")
{
    CHECK_UNCACHED(is_user(getpwuid(7), 7));
}

LOOKUP_SCENARIO_WITH(a_scan_of_users_leaves_the_working_set, "SACACHE_ADAPT=1 SACACHE_ENTRIES=4096")
{
    CHECK_CACHED(is_user(getpwuid(7), 7));
    for (uid_t id = 100; id < 20000; id++) {
        CHECK(is_user(getpwuid(id), id));
    }
    CHECK_ASKS(is_user(getpwuid(7), 7), !under_library());
    CHECK(getpwuid(50000) && getpwuid(50000));
    CHECK_ASKS(is_user(getpwuid(50000), 50000), !under_library());
}

static void *look_up_many(void *unused)
{
    for (unsigned i = 0; i < 10000; i++) {
        CHECK(is_user(user_r(NULL, i % 7, 100, 0), i % 7));
        CHECK(is_group(group_r(NULL, i % 11, i % 2, 1000, 0), i % 11));
    }
    return unused;
}

LOOKUP_SCENARIO_WITH(users_from_threads, "SACACHE_ENTRIES=64 SACACHE_REHASH_PERIOD=64")
{
    pthread_t thread;
    CHECK(pthread_create(&thread, NULL, look_up_many, NULL) == 0);
    look_up_many(NULL);
    CHECK(pthread_join(thread, NULL) == 0 && (directory_calls < 40000) == under_library());
}
