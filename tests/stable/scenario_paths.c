/* Where a path leads decides whether it is stable, however it is spelled. */
#include "stable/scenario.h"

#include <limits.h>
#include <sys/file.h>

/* Whether a change past the library goes unseen. It leaves the file as it was. */
static bool is_served(int folder, const char *path, const char *real, const char *text)
{
    struct stat before;
    struct stat after;
    close(openat(folder, path, O_RDONLY));
    CHECK(fstatat(folder, path, &before, 0) == 0);
    write_outside(real, "changed from outside");
    int fd = openat(folder, path, O_RDONLY);
    CHECK(fstatat(folder, path, &after, 0) == 0);
    bool served = after.st_size == before.st_size;
    CHECK(reads(fd, served ? text : "changed from outside") && close(fd) == 0);
    write_outside(real, text);
    return served;
}

SCENARIO(inside_by_any_spelling)
{
    char *absolute = realpath("s/a", NULL);
    int folder = open("s/d", O_RDONLY | O_DIRECTORY);
    const char *paths[] = {"s/a",      "./s//d/../a", "s/to_a", "s/to_d/../a",
                           "s/../s/a", "out/to_s/a",  absolute};
    for (size_t i = 0; i < sizeof paths / sizeof *paths; i++) {
        CHECK(is_served(AT_FDCWD, paths[i], absolute, "alpha\n") == cached);
    }
    CHECK(is_served(folder, "../a", absolute, "alpha\n") == cached);
    CHECK(chdir("out") == 0 && holds("o", "outside\n"));
    CHECK(is_served(AT_FDCWD, "../s/a", absolute, "alpha\n") == cached && fchdir(folder) == 0);
    CHECK(is_served(AT_FDCWD, "../a", absolute, "alpha\n") == cached && holds("b", "beta\n"));
    FAILS(open("a", O_RDONLY), ENOENT);
}

SCENARIO(what_lies_outside_is_not_stable)
{
    CHECK(is_served(AT_FDCWD, "s/a", "s/a", "alpha\n") == cached);
    CHECK(!is_served(AT_FDCWD, "s/to_out/o", "out/o", "outside\n"));
    CHECK(!is_served(AT_FDCWD, "s/../out/o", "out/o", "outside\n"));
    CHECK(!is_served(AT_FDCWD, "s/d/../../out/o", "out/o", "outside\n"));
    CHECK(!is_served(AT_FDCWD, "sx/o", "sx/o", "sibling\n"));
    FAILS(access("s/to_out/new", F_OK), ENOENT);
    write_outside("out/new", "");
    CHECK(access("s/to_out/new", F_OK) == 0);

    CHECK(holds("out/to_s/a", "alpha\n") && RAW(unlinkat, AT_FDCWD, "out/to_s", 0) == 0);
    FAILS(open("out/to_s/a", O_RDONLY), ENOENT);
}

SCENARIO(answers_are_the_kernels)
{
    static const char *const paths[] = {
        "s",        "s/",        "s/.",     "s/a",    "s/a/",      "s/a/.",  "s/a/..",
        "s/a/x",    "s/to_a",    "s/to_a/", "s/to_d", "s/to_d/",   "s/loop", "s/loop/x",
        "s/broken", "s/broken/", "s/no",    "s/no/x", "s/no/../a", "s/fifo", "s/to_out/o"};
    for (size_t i = 0; i < 2 * sizeof paths / sizeof *paths; i++) {
        const char *path = paths[i / 2];
        char ours[PATH_MAX] = "";
        char real[PATH_MAX] = "";
        CHECK(stat_is_right(path));
        for (int mode = 0; mode < 8; mode++) {
            int error = access(path, mode) ? errno : 0;
            CHECK(error == (RAW(faccessat, AT_FDCWD, path, mode) ? errno : 0));
        }
        CHECK(readlink(path, ours, 2) == RAW(readlinkat, AT_FDCWD, path, real, 2));
        CHECK(strcmp(ours, real) == 0);
        errno = 0;
        char *resolved = realpath(path, ours);
        printf("%s %d %d %s\n", path, resolved != NULL, errno, strstr(ours, "/s"));
    }
    struct stat status;
    FAILS(fstatat(AT_FDCWD, "s/a", &status, 1 << 20), EINVAL);
    FAILS(access("s/a", 64), EINVAL);
    FAILS(fstatat(999, "s/a", &status, 0), EBADF);
    FAILS(openat(open_copy("s/a", O_RDONLY), "x", O_RDONLY), ENOTDIR);
}

SCENARIO(no_clock_lock_or_child_refreshes)
{
    FAILS(access("s/new", F_OK), ENOENT);
    CHECK(holds("s/a", "alpha\n"));
    write_outside("s/new", "");
    write_outside("s/a", "changed");
    CHECK(flock(open("out/o", O_RDONLY), LOCK_EX) == 0 && system("echo >out/made") == 0);
    usleep(20000); /* SACACHE_TTL is less */
    CHECK(holds("s/a", cached ? "alpha\n" : "changed") && (access("s/new", F_OK) != 0) == cached);
}

SCENARIO(the_working_folder_moves)
{
    CHECK(chdir("s/d") == 0 && holds("b", "beta\n"));
    other_member("mv s/d s/e && mkdir s/d && echo new >s/d/b");
    CHECK(holds("b", "beta\n") && holds("../d/b", "new\n"));
    other_member("rm -r s/e && mkdir s/e && echo newer >s/e/b");
    FAILS(open("b", O_RDONLY), ENOENT);
}
