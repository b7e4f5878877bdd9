/* When what others change is seen, and what is never cached. */
#include "reads/scenarios/scenario.h"
#include "reads/scenarios/shim.h"
#include "support/fake_clock.h"

#include <linux/magic.h>
#include <signal.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/statfs.h>
#include <wordexp.h>

/* `other` is a descriptor of "b". */
#define SEEN_AT(name, condition)                                                                   \
    SCENARIO(seen_at_##name)                                                                       \
    {                                                                                              \
        int other = open("b", O_RDWR);                                                             \
        int reader = open_warm("a");                                                               \
        change_outside("a");                                                                       \
        CHECK(gives_contents_of(reader, "a") == under_library());                                  \
        CHECK(condition);                                                                          \
        expect_change_seen(reader);                                                                \
        CHECK(close(other) == 0);                                                                  \
    }

static pid_t short_lived_child(void)
{
    pid_t child = fork();
    if (child == 0) {
        _exit(0);
    }
    return child;
}

static const struct flock shared_lock = {.l_type = F_RDLCK};

SEEN_AT(open, open("a", O_RDONLY) >= 0)
SEEN_AT(openat64, openat64(AT_FDCWD, "a-link", O_RDONLY) >= 0)
SEEN_AT(fopen, fopen("a", "r") != NULL)
SEEN_AT(flock, flock(other, LOCK_SH) == 0)
SEEN_AT(lockf, lockf(other, F_TLOCK, 0) == 0)
SEEN_AT(record_lock, fcntl(other, F_SETLK, &shared_lock) == 0)
SEEN_AT(waiting_record_lock, fcntl64(other, F_SETLKW, &shared_lock) == 0)
SEEN_AT(open_file_lock, fcntl(other, F_OFD_SETLK, &shared_lock) == 0)
SEEN_AT(wait, short_lived_child() > 0 && wait(NULL) > 0)
SEEN_AT(waitpid, waitpid(short_lived_child(), NULL, 0) > 0)
SEEN_AT(wait3, short_lived_child() > 0 && wait3(NULL, 0, NULL) > 0)
SEEN_AT(wait4, wait4(short_lived_child(), NULL, 0, NULL) > 0)
SEEN_AT(waitid, waitid(P_PID, (id_t)short_lived_child(), &(siginfo_t){0}, WEXITED) == 0)
SEEN_AT(system, system("true") == 0)
SEEN_AT(pclose, pclose(popen("true", "r")) == 0)
SEEN_AT(wordexp, wordexp("$(true)", &(wordexp_t){0}, 0) == 0)
SEEN_AT(raw_flock, syscall(SYS_flock, other, LOCK_SH) == 0)
SEEN_AT(raw_record_lock, syscall(SYS_fcntl, other, F_SETLK, &shared_lock) == 0)
SEEN_AT(raw_wait4, syscall(SYS_wait4, short_lived_child(), NULL, 0, NULL) > 0)
SEEN_AT(raw_waitid, syscall(SYS_waitid, P_PID, short_lived_child(), NULL, WEXITED, NULL) == 0)

SCENARIO_WITH(seen_when_the_ttl_runs_out, "SACACHE_TTL=300ms")
{
    int fd = open_warm("a");
    change_outside("a");
    CHECK(gives_contents_of(fd, "a") == under_library());
    fake_clock_spend(300000000);
    expect_change_seen(fd);
}

SCENARIO_WITH(seen_at_once_with_no_ttl, "SACACHE_TTL=0")
{
    int fd = open_warm("a");
    change_outside("a");
    expect_change_seen(fd);
}

SCENARIO(a_rewrite_with_the_same_size_and_mtime_is_seen_long_after)
{
    CHECK(close(open_warm("a")) == 0);
    change_outside("a");
    age_files();
    expect_change_seen(open("a", O_RDONLY));
}

SCENARIO(an_unchanged_file_hits_after_reopening_and_locking)
{
    CHECK(close(open_warm("a")) == 0);
    int fd = open("a-link", O_RDONLY);
    CHECK(flock(fd, LOCK_SH) == 0);
    CHECK_HITS(CHECK(gives_contents_of(fd, "a")));
}

SCENARIO(a_new_file_under_the_old_name_and_inode_is_another_file)
{
    CHECK(close(open_warm("a")) == 0 && unlink("a") == 0 && unlink("a-link") == 0);
    int fd = unseen_open("a", O_WRONLY | O_CREAT);
    CHECK(unseen(SYS_write, fd, contents_of("b"), FILE_SIZE) == FILE_SIZE);
    age_files();
    warm(open("a", O_RDONLY), "b");
}

SCENARIO(a_descriptor_keeps_its_file_when_another_takes_the_name)
{
    int old = open_warm("a");
    CHECK(rename("b", "a") == 0);
    CHECK(gives_contents_of(open("a", O_RDONLY), "b") && gives_contents_of(old, "a"));
}

SCENARIO(a_growing_file_is_followed_at_once)
{
    char bytes[8];
    int fd = open_warm("a");
    int appender = unseen_open("a", O_WRONLY | O_APPEND);
    CHECK(lseek(fd, 0, SEEK_END) == FILE_SIZE);
    for (int i = 0; i < 3; i++) {
        CHECK(read(fd, bytes, sizeof bytes) == 0);
        CHECK(unseen(SYS_write, appender, "123", 3) == 3);
        CHECK(pread(fd, bytes, sizeof bytes, FILE_SIZE + 3 * i) == 3);
        CHECK(read(fd, bytes, sizeof bytes) == 3 && memcmp(bytes, "123", 3) == 0);
    }
}

static void expect_not_cached(int fd)
{
    static _Alignas(BLOCK) char bytes[BLOCK];
    for (int i = 0; i < 3; i++) {
        CHECK_NOT_CACHED(CHECK(pread(fd, bytes, sizeof bytes, 0) > 0));
    }
}

SCENARIO(a_file_changed_a_moment_ago_is_not_cached)
{
    open_warm("b");
    change_outside("a");
    expect_not_cached(open("a", O_RDONLY));
}

SCENARIO(what_is_no_ordinary_file_is_not_cached)
{
    open_warm("a");
    int memory = memfd_create("memory", 0);
    CHECK(write(memory, "123", 3) == 3);
    int fds[] = {open("/proc/uptime", O_RDONLY), open("/dev/urandom", O_RDONLY),
                 open("/sys/devices/system/cpu/online", O_RDONLY), memory};
    age_files();
    for (size_t i = 0; i < sizeof fds / sizeof *fds; i++) {
        if (fds[i] >= 0) {
            expect_not_cached(fds[i]);
        }
    }
}

SCENARIO(direct_io_is_not_cached)
{
    int fd = open_warm("a");
    int duplicate = warm(dup(fd), "a");
    if (fcntl(fd, F_SETFL, O_DIRECT) != 0) {
        skip("this file system has no O_DIRECT");
    }
    expect_not_cached(duplicate);
    expect_not_cached(open("a", O_RDONLY | O_DIRECT));
}

static time_t server_lead;
static bool whole_seconds;

/*
 * Makes every file look as if it were on a foreign disk, stamped by a clock that differs from ours.
 */
static void play_server(long number, const long *arguments)
{
    if (number == SYS_fstatfs) {
        ((struct statfs *)arguments[1])->f_type = MSDOS_SUPER_MAGIC;
    } else if (number == SYS_statx) {
        struct statx *status = (struct statx *)arguments[4];
        status->stx_dev_major = 8;
        status->stx_attributes_mask |= STATX_ATTR_NODUMP; /* so that statfs is asked */
        status->stx_ctime.tv_sec += server_lead;
        status->stx_mtime.tv_sec += server_lead;
        status->stx_ctime.tv_nsec *= !whole_seconds;
        status->stx_mtime.tv_nsec *= !whole_seconds;
    }
}

SCENARIO(with_a_server_clock_ahead_a_file_is_cached_once_it_has_stood_still)
{
    server_lead = 3600;
    shim_after_syscall = play_server;
    int fd = open("a", O_RDONLY);
    expect_not_cached(fd);
    age_files();
    warm(fd, "a");
    change_outside("a");
    expect_change_seen(open("a", O_RDONLY));
}

SCENARIO(with_a_server_clock_behind_two_changes_in_one_second_are_both_seen)
{
    server_lead = -3600;
    whole_seconds = true;
    shim_after_syscall = play_server;
    for (int i = 0; i < 3; i++) {
        change_outside("a");
        expect_change_seen(open("a", O_RDONLY));
    }
    int fd = open("b", O_RDONLY);
    expect_not_cached(fd);
    usleep(2100000);
    warm(fd, "b");
}
