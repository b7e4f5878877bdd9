/* Here "s" is a FUSE mount, which renumbers the inodes that the kernel has forgotten. */
#include "stable/scenario.h"

#include <sys/file.h>
#include <sys/mount.h>

static ino_t real_number(const char *path)
{
    struct stat status;
    CHECK(RAW(newfstatat, AT_FDCWD, path, &status, 0) == 0);
    return status.st_ino;
}

/* As a shortage of memory would. The server hears of it a little later. */
static void renumber(const char *path)
{
    ino_t before = real_number(path);
    do {
        CHECK(RAW(mount, NULL, "s", NULL, MS_REMOUNT, NULL) == 0);
        usleep(10000);
    } while (real_number(path) == before);
}

/* Under the library, a copy whose status has an inode number that the file has no longer. */
static int open_renumbered(const char *path)
{
    struct stat status;
    CHECK(close(open_copy(path, O_RDONLY)) == 0);
    renumber(path);
    int fd = open_copy(path, O_RDONLY);
    CHECK(fstat(fd, &status) == 0 && (status.st_ino != real_number(path)) == cached);
    return fd;
}

SCENARIO(fuse_a_renumbered_file_is_still_itself)
{
    int fd = open_renumbered("s/a");
    other_member("echo more >>s/a");
    CHECK(flock(fd, LOCK_EX) == 0 && reads(fd, "alpha\nmore\n"));
    other_member("! flock -n s/a true");

    fd = open_renumbered("s/d/b");
    other_member("mv s/d s/e && mkdir s/d && echo another >s/d/b");
    CHECK(dup(fd) >= 0 && reads(fd, "beta\n"));
}

SCENARIO(fuse_a_twin_does_not_take_its_place)
{
    char two[2];
    int fd = open_copy("s/a", O_RDONLY);
    CHECK(read(fd, two, sizeof two) == sizeof two);
    other_member("echo OMEGA >s/new && touch -r s/a s/new && mv s/new s/a");
    CHECK(reads(fd, "pha\n") && holds("s/a", "OMEGA\n"));
}

SCENARIO(fuse_a_renumbered_file_keeps_its_lock)
{
    close(open_renumbered("s/a"));
    CHECK(fcntl(open("s/a", O_RDONLY), F_SETLK, &(struct flock){.l_type = F_RDLCK}) == 0);
    CHECK(dup(open("s/a", O_RDONLY)) >= 0 && is_locked_for_others("s/a"));
}

SCENARIO(fuse_a_name_that_goes_at_the_last_close)
{
    int fd = open("s/d/b", O_RDWR);
    CHECK(fd >= 0 && unlink("s/d/b") == 0);
    other_member("ls -lA s/d | grep -q fuse_hidden && ls -lA s/d | grep -q fuse_hidden");
    CHECK(close(fd) == 0);
    other_member("while env -u LD_PRELOAD ls -A server/d | grep -q .; do sleep 0.01; done");
    other_member("test -z \"$(ls -A s/d)\" && rm -r s/d");
}

SCENARIO(fuse_stat_and_fstat_agree)
{
    static const char *const paths[] = {"s/a", "s/d"};
    for (size_t i = 0; i < sizeof paths / sizeof *paths; i++) {
        struct stat by_path;
        struct stat status;
        struct statx extended;
        CHECK(stat(paths[i], &by_path) == 0);
        renumber(paths[i]);
        CHECK(stat(paths[i], &by_path) == 0 && (by_path.st_ino != real_number(paths[i])) == cached);
        int fd = dup(open(paths[i], O_RDONLY));
        CHECK(fstat(fd, &status) == 0 && status.st_ino == by_path.st_ino);
        CHECK(fstatat(fd, "", &status, AT_EMPTY_PATH) == 0 && status.st_ino == by_path.st_ino);
        CHECK(statx(fd, "", AT_EMPTY_PATH, STATX_INO, &extended) == 0);
        CHECK(extended.stx_ino == by_path.st_ino);
        CHECK(statx(AT_FDCWD, paths[i], 0, STATX_INO, &extended) == 0);
        CHECK(extended.stx_ino == by_path.st_ino);
    }
    other_member("grep -Rq beta s/d");
}
