/*
 * differential SEED ROUNDS MEMBERS: several members take turns at random calls in the folders "s",
 * which is stable, and "out". Each answer is compared with the kernel's.
 */
#include "stable/kernel.h"
#include "support/random.h"

#include <dirent.h>
#include <limits.h>

enum {
    TURN = 25, /* calls */
    SIZE_LIMIT = 300000,
};

static struct random chance;
static int copies;

static unsigned below(unsigned limit)
{
    return (unsigned)random_below(&chance, limit);
}

/* Few names, so that calls meet. It never climbs out of the working folder. */
static const char *some_path(char path[100])
{
    static const char *const starts[] = {"s", "s", "s", "s", "s", "s", "./s/.", "out", "out/../s"};
    static const char *const names[] = {"/a", "/b", "/c", "/a", "/b", "/d"};
    char *end = stpcpy(path, starts[below(sizeof starts / sizeof *starts)]);
    for (unsigned depth = 1 + below(2) + (below(4) == 0); depth; depth--) {
        end = stpcpy(end, names[below(sizeof names / sizeof *names)]);
    }
    stpcpy(end, below(25) ? "" : "/");
    return path;
}

static int error_of(long result)
{
    return result < 0 ? errno : 0;
}

static void write_some(int fd)
{
    static char bytes[SIZE_LIMIT];
    size_t size = below(30) ? below(9000) : SIZE_LIMIT;
    memset(bytes, 'a' + (int)below(26), size);
    CHECK(fd < 0 || pwrite(fd, bytes, size, below(100)) == (ssize_t)size);
}

static void change(const char *path)
{
    static const char *const targets[] = {"a", "b", "./c", "d/a", "b/a", "b/../c"};
    static int kept = -1;
    char other[100];
    int fd;
    switch (below(14)) {
    case 0:
    case 1:
        mkdir(path, 0755);
        break;
    case 2:
    case 3:
    case 4:
        fd = open(path, O_WRONLY | O_CREAT | (below(2) ? O_TRUNC : 0), 0644);
        write_some(fd);
        close(fd);
        break;
    case 5:
    case 6:
        remove(path);
        break;
    case 7:
        rename(path, some_path(other));
        break;
    case 8:
        (void)!symlink(targets[below(sizeof targets / sizeof *targets)], path);
        break;
    case 9:
        (void)!(getenv("NO_HARD_LINKS") || link(path, some_path(other)));
        break;
    case 10:
        chmod(path, below(2) ? 0755 : 0700);
        break;
    case 11:
        (void)!truncate(path, below(5000));
        break;
    case 12:
        utimensat(AT_FDCWD, path, (struct timespec[]){{1, 0}, {below(1000), 0}}, 0);
        break;
    default:
        write_some(kept);
        close(kept);
        kept = getenv("NO_HARD_LINKS") ? -1 : open(path, O_WRONLY);
    }
}

static void compare_status(int folder, const char *path)
{
    struct stat ours = {0};
    struct stat real = {0};
    int flags = below(2) ? AT_SYMLINK_NOFOLLOW : 0;
    int error = error_of(fstatat(folder, path, &ours, flags));
    CHECK(error == error_of(RAW(newfstatat, folder, path, &real, flags)));
    CHECK(same_status(&ours, &real));

    struct statx extended = {0};
    CHECK(error == error_of(statx(folder, path, flags, STATX_BASIC_STATS, &extended)));
    CHECK(extended.stx_size == (uint64_t)real.st_size && extended.stx_mode == real.st_mode);

    int mode = (int)below(8);
    error = error_of(faccessat(folder, path, mode, 0));
    CHECK(error == error_of(RAW(faccessat, folder, path, mode)));

    char target[2][50] = {""};
    error = error_of(readlinkat(folder, path, target[0], 49));
    CHECK(error == error_of(RAW(readlinkat, folder, path, target[1], 49)));
    CHECK(strcmp(target[0], target[1]) == 0);
}

static void compare_contents(int folder, const char *path)
{
    static char ours[2 * SIZE_LIMIT];
    static char real[2 * SIZE_LIMIT];
    int flags = O_RDONLY | (below(8) ? 0 : O_NOFOLLOW);
    int fd = openat(folder, path, flags);
    int error = error_of(fd);
    long twin = RAW(openat, folder, path, flags);
    CHECK(error == error_of(twin));
    copies += is_copy(fd);
    for (int i = 0; fd >= 0 && i < 3; i++) {
        struct stat statuses[2];
        size_t size = below(2) ? below(5000) : sizeof ours;
        long got = read(fd, ours, size);
        CHECK(got == RAW(read, twin, real, size) && (got < 0 || !memcmp(ours, real, (size_t)got)));
        CHECK(fstat(fd, &statuses[0]) == 0 && RAW(fstat, twin, &statuses[1]) == 0);
        CHECK(same_status(&statuses[0], &statuses[1]));
    }
    close(fd);
    RAW(close, twin);
}

static void compare_listing(const char *path)
{
    char entries[4096] __attribute__((aligned(8)));
    DIR *directory = opendir(path);
    int error = directory ? 0 : errno;
    long twin = RAW(openat, AT_FDCWD, path, O_RDONLY | O_DIRECTORY);
    CHECK(error == error_of(twin));
    if (!directory) {
        return;
    }
    long size = RAW(getdents64, twin, entries, sizeof entries);
    for (long at = 0; at < size; at += ((struct dirent64 *)(entries + at))->d_reclen) {
        const struct dirent64 *real = (struct dirent64 *)(entries + at);
        const struct dirent *ours = readdir(directory);
        CHECK(ours && strcmp(ours->d_name, real->d_name) == 0 && ours->d_type == real->d_type);
    }
    CHECK(!readdir(directory) && closedir(directory) == 0);
    RAW(close, twin);
}

static void take_turn(void)
{
    char here[1000];
    char absolute[sizeof here + 100];
    CHECK(getcwd(here, sizeof here) != NULL);
    for (int i = 0; i < TURN; i++) {
        char path[100];
        unsigned kind = below(12);
        some_path(path);
        snprintf(check_context, sizeof check_context, "for %s", path);
        int folder = below(4) || path[1] != '/' ? AT_FDCWD : open("s", O_RDONLY | O_DIRECTORY);
        const char *relative = folder == AT_FDCWD ? path : path[0] == 's' ? path + 2 : path + 4;
        if (folder == AT_FDCWD && below(2)) {
            snprintf(absolute, sizeof absolute, "%s/%s", here, path);
            relative = absolute;
        }
        if (kind == 0) {
            change(path);
        } else if (kind < 5) {
            compare_status(folder, relative);
        } else if (kind < 10) {
            compare_contents(folder, relative);
        } else {
            *(below(2) ? strrchr(path, '/') : path + strlen(path)) = '\0';
            compare_listing(path);
        }
        close(folder);
    }
}

/* The turn goes round a ring of pipes. Each member is a program of its own, not only a fork. */
static void start_members(char **words, int members)
{
    int first[2];
    CHECK(pipe2(first, O_CLOEXEC) == 0 && write(first[1], "", 1) == 1);
    for (int i = 0, from = first[0]; i < members; i++) {
        int next[2] = {-1, first[1]};
        char seed[40];
        CHECK(i == members - 1 || pipe2(next, O_CLOEXEC) == 0);
        snprintf(seed, sizeof seed, "%s%d", words[1], i);
        if (fork() == 0) {
            dup2(from, 100);
            dup2(next[1], 101);
            execl(words[0], words[0], seed, words[2], NULL);
        }
        close(next[1]);
        if (i) {
            close(from);
        }
        from = next[0];
    }
}

int main(int count, char **words)
{
    if (count == 4) {
        start_members(words, atoi(words[3]));
        for (int status; wait(&status) > 0;) {
            CHECK(status == 0);
        }
        return 0;
    }
    CHECK(count == 3);
    chance.state = strtoull(words[1], NULL, 10);
    for (int rounds = atoi(words[2]); rounds > 0; rounds--) {
        char turn;
        CHECK(read(100, &turn, 1) == 1);
        take_turn();
        CHECK(write(101, &turn, 1) == 1);
    }
    printf("%d\n", copies);
    return 0;
}
