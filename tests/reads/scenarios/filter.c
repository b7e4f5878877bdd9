/* SACACHE_PATHS and SACACHE_EXCLUDE go by where a file really is, however it was reached. */
#include "reads/scenarios/scenario.h"

#include <sys/stat.h>

static void expect_cached(int fd, const char *name, bool cached)
{
    CHECK(gives_contents_of(fd, name));
    CHECK_READS(CHECK(gives_contents_of(fd, name)), !cached || !under_library());
}

/* "a" ends up in the folder "in", and "b" in "inner", whose name merely begins alike. */
static void expect_only_one_cached(bool inside)
{
    CHECK(mkdir("in", 0700) == 0 && mkdir("inner", 0700) == 0);
    CHECK(rename("a", "in/a") == 0 && rename("b", "inner/b") == 0);
    CHECK(symlink("../in/a", "inner/to-a") == 0 && symlink("../inner/b", "in/to-b") == 0);
    age_files();
    int folder = open("in", O_RDONLY | O_DIRECTORY);
    expect_cached(open("in/a", O_RDONLY), "a", inside);
    expect_cached(open("inner/to-a", O_RDONLY), "a", inside);
    expect_cached(openat(folder, "a", O_RDONLY), "a", inside);
    expect_cached(STDIN_FILENO, "a", inside);
    expect_cached(open("inner/b", O_RDONLY), "b", !inside);
    expect_cached(open("in/to-b", O_RDONLY), "b", !inside);
    expect_cached(openat(folder, "../inner/b", O_RDONLY), "b", !inside);
    CHECK(chdir("in") == 0);
    expect_cached(open("a", O_RDONLY), "a", inside);
}

SCENARIO_WITH(only_the_paths_given_are_cached, "SACACHE_PATHS=/nowhere:in")
{
    expect_only_one_cached(true);
}

SCENARIO_WITH(the_paths_excluded_are_not_cached, "SACACHE_PATHS=/ SACACHE_EXCLUDE=./in/")
{
    expect_only_one_cached(false);
}

SCENARIO_WITH(a_prefix_may_be_a_symbolic_link, "SACACHE_EXCLUDE=/proc/self/cwd/a")
{
    expect_cached(open("a", O_RDONLY), "a", false);
    expect_cached(open("b", O_RDONLY), "b", true);
}
