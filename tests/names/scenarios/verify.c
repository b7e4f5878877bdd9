/* SACACHE_VERIFY returns the real result, says so once, and stops caching that one function. */
#include "names/scenarios/lookups.h"
#include "names/scenarios/paths.h"

#include <netdb.h>
#include <pwd.h>

/* Standard error is a file, which must be left empty. */
static void expect_one_line_about(const char *function)
{
    char said[1000] = "";
    CHECK((read(open("/proc/self/fd/2", O_RDONLY), said, sizeof said - 1) > 0) == under_library());
    CHECK(!under_library() || (strstr(said, "SACACHE_VERIFY") && strstr(said, function) &&
                               strchr(said, '\n') == said + strlen(said) - 1));
    CHECK(ftruncate(STDERR_FILENO, 0) == 0 && lseek(STDERR_FILENO, 0, SEEK_SET) == 0);
}

PATH_SCENARIO_WITH(verification_exposes_a_stale_stat, "SACACHE_VERIFY=1")
{
    for (int round = 0; round < 3; round++) {
        struct picture before = expect_cached_at(AT_FDCWD, "a", false);
        grow_outside();
        expect_new_picture("a", before);
    }
    expect_one_line_about("fstatat");
}

PATH_SCENARIO_WITH(verification_exposes_a_stale_absence, "SACACHE_VERIFY=1")
{
    CHECK(access("new", F_OK) == -1 && unseen(SYS_mkdirat, AT_FDCWD, "new", 0700) == 0);
    CHECK(access("new", F_OK) == 0);
    expect_one_line_about("access");
}

PATH_SCENARIO_WITH(verification_exposes_a_stale_link, "SACACHE_VERIFY=1")
{
    char target[2];
    CHECK(symlink("a", "to-a") == 0 && symlink("b", "to-b") == 0);
    CHECK(readlink("to-a", target, 2) == 1 && target[0] == 'a');
    CHECK(unseen(SYS_renameat, AT_FDCWD, "to-b", AT_FDCWD, "to-a") == 0);
    CHECK(readlink("to-a", target, 2) == 1 && target[0] == 'b');
    expect_one_line_about("readlink");
}

PATH_SCENARIO_WITH(verification_minds_neither_a_read_nor_an_outage, "SACACHE_VERIFY=1")
{
    char byte;
    expect_cached_at(AT_FDCWD, "a", false);
    CHECK(read(STDIN_FILENO, &byte, 1) == 1);
    expect_cached_at(AT_FDCWD, "a", false);
    spy_error = EIO;
    CHECK(picture_from_libc(AT_FDCWD, "a").error == EIO);
}

LOOKUP_SCENARIO_WITH(verification_exposes_a_stale_user, "SACACHE_VERIFY=1")
{
    for (; directory_edition < 3; directory_edition++) {
        CHECK_UNCACHED(getpwuid(7)->pw_gid == directory_edition);
    }
    expect_one_line_about("getpwuid");
}

LOOKUP_SCENARIO_WITH(verification_does_not_mind_h_errno, "SACACHE_VERIFY=1")
{
    struct addrinfo *list;
    for (int before = 0; before < 3; before++) {
        h_errno = before;
        CHECK(getaddrinfo(NULL, NULL, NULL, &list) == EAI_NONAME && h_errno == before);
    }
}

LOOKUP_SCENARIO_WITH(verification_exposes_a_stale_host, "SACACHE_VERIFY=1")
{
    struct addrinfo hints = {.ai_family = AF_INET, .ai_flags = AI_CANONNAME};
    for (; directory_edition < 2; directory_edition++) {
        struct addrinfo *list = NULL;
        CHECK(getaddrinfo("host1", NULL, &hints, &list) == 0);
        CHECK(is_named(list->ai_canonname, directory_edition ? "renamed" : "canonical", 1));
        freeaddrinfo(list);
    }
    expect_one_line_about("getaddrinfo");
}
