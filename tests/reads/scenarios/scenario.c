/* The files of the scenarios, and the ways to see and change them past the library. */
#include "reads/scenarios/scenario.h"

#include "runtime/clock.h"
#include "support/fake_clock.h"
#include "support/random.h"

#include <sys/stat.h>

bool under_library(void)
{
    const char *preloaded = getenv("LD_PRELOAD");
    return preloaded && strstr(preloaded, "libsacache") != NULL;
}

int unseen_open(const char *path, int flags)
{
    return (int)unseen(SYS_openat, AT_FDCWD, path, flags, 0600);
}

void change_outside(const char *path)
{
    static unsigned changes;
    struct stat before;
    int fd = unseen_open(path, O_WRONLY);
    CHECK(unseen(SYS_fstat, fd, &before) == 0);
    changes++;
    CHECK(unseen(SYS_pwrite64, fd, &changes, sizeof changes, BLOCK + 1) == sizeof changes);
    CHECK(unseen(SYS_utimensat, fd, NULL, (struct timespec[]){before.st_atim, before.st_mtim}, 0) ==
          0);
    unseen(SYS_close, fd);
}

long reads_so_far(void)
{
    static _Thread_local long own_reads;
    char text[512] = "";
    int fd = unseen_open("/proc/thread-self/io", O_RDONLY);
    if (unseen(SYS_read, fd, text, sizeof text - 1) <= 0) {
        skip("the kernel does not count reads in /proc/thread-self/io");
    }
    unseen(SYS_close, fd);
    return strtol(strstr(text, "syscr:") + strlen("syscr:"), NULL, 10) - own_reads++;
}

const char *contents_of(const char *name)
{
    static char contents[2][FILE_SIZE];
    char *bytes = contents[name[0] == 'b'];
    struct random random = {(uint64_t)name[0]};
    for (int i = bytes[0] ? FILE_SIZE : 0; i < FILE_SIZE; i++) {
        bytes[i] = (char)(i % 50 == 49 ? '\n' : 'a' + random_below(&random, 26));
    }
    return bytes;
}

bool gives_contents_of(int fd, const char *name)
{
    char bytes[FILE_SIZE];
    return pread(fd, bytes, FILE_SIZE, 0) == FILE_SIZE &&
           memcmp(bytes, contents_of(name), FILE_SIZE) == 0;
}

bool gives_what_kernel_does(int fd)
{
    char ours[2 * FILE_SIZE];
    char kernels[2 * FILE_SIZE];
    ssize_t size = pread(fd, ours, sizeof ours, 0);
    return size >= 0 && size == unseen(SYS_pread64, fd, kernels, sizeof kernels, 0) &&
           memcmp(ours, kernels, (size_t)size) == 0;
}

int warm(int fd, const char *name)
{
    CHECK(gives_contents_of(fd, name));
    CHECK_HITS(CHECK(gives_contents_of(fd, name)));
    return fd;
}

int open_warm(const char *name)
{
    return warm(open(name, O_RDONLY), name);
}

void expect_change_seen(int fd)
{
    char bytes[FILE_SIZE + 1];
    CHECK(gives_what_kernel_does(fd));
    CHECK(pread(fd, bytes, sizeof bytes, 0) != FILE_SIZE ||
          memcmp(bytes, contents_of("a"), FILE_SIZE) != 0);
}

void expect_success_of(pid_t child)
{
    int status = -1;
    CHECK(waitpid(child, &status, 0) == child && status == 0);
}

static int64_t stamp_now(void)
{
    struct stat status;
    int fd = unseen_open("../stamp", O_WRONLY | O_CREAT);
    CHECK(RAW(utimensat, fd, NULL, NULL, 0) == 0 && RAW(fstat, fd, &status) == 0);
    RAW(close, fd);
    return status.st_ctim.tv_sec * SECOND + status.st_ctim.tv_nsec;
}

void age_files(void)
{
    int64_t stamp = stamp_now();
    bool has_fraction = stamp % SECOND != 0;
    CHECK(fake_calendar_age);
    fake_calendar_age(has_fraction ? stamp : stamp + SECOND);
    /* Whatever changes next gets a later stamp. */
    while (stamp_now() == stamp) {
        RAW(nanosleep, &(struct timespec){.tv_nsec = MILLISECOND}, NULL);
    }
    usleep(has_fraction ? 1100000 : 2100000);
}

static void make_file(const char *name)
{
    int fd = creat(name, 0600);
    CHECK(write(fd, contents_of(name), FILE_SIZE) == FILE_SIZE && close(fd) == 0);
}

void scenario_prepare(void)
{
    make_file("a");
    make_file("b");
    CHECK(link("a", "a-link") == 0);
}
