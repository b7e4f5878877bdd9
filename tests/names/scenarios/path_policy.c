/* When others' changes are seen, what is never cached, and the settings. */
#include "names/scenarios/paths.h"

#include <limits.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/file.h>
#include <sys/inotify.h>
#include <sys/prctl.h>

static void reap_a_child(void)
{
    pid_t child = fork();
    if (child == 0) {
        _exit(0);
    }
    expect_success_of(child);
}

#define SEEN_AFTER(name, settings, statement)                                                      \
    PATH_SCENARIO_WITH(stat_sees_others_after_##name, settings)                                    \
    {                                                                                              \
        struct picture before = warm_path("a");                                                    \
        grow_outside();                                                                            \
        CHECK(pictures_match(before, picture_from_libc(AT_FDCWD, "a")) == under_library());        \
        statement;                                                                                 \
        expect_new_picture("a", before);                                                           \
    }

SEEN_AFTER(flock, "", CHECK(flock(STDIN_FILENO, LOCK_SH) == 0))
SEEN_AFTER(fcntl, "", CHECK(fcntl(STDIN_FILENO, F_SETLK, &(struct flock){.l_type = F_RDLCK}) == 0))
SEEN_AFTER(a_child, "", reap_a_child())
SEEN_AFTER(the_ttl, "SACACHE_TTL=2s", usleep(2000000))

PATH_SCENARIO(stat_sees_the_change_that_inotify_told_of)
{
    struct inotify_event event;
    int events = inotify_init();
    if (events < 0) {
        skip("no instance of inotify is left");
    }
    struct picture before = warm_path("a");
    CHECK(inotify_add_watch(events, "a", IN_MODIFY) >= 0);
    picture_from_libc(AT_FDCWD, "a");
    grow_outside();
    CHECK(read(events, &event, sizeof event) == sizeof event);
    expect_new_picture("a", before);
}

/* stat leaves an automount point alone, and statfs mounts it. /proc is as empty a folder. */
PATH_SCENARIO(an_empty_mount_point_is_not_entered)
{
    struct sock_filter rules[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, 0),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_statfs, 0, 1),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_KILL_PROCESS),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
    };
    warm_path("/missing");
    if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) != 0 ||
        prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &(struct sock_fprog){4, rules}) != 0) {
        skip("cannot filter system calls");
    }
    expect_cached_at(AT_FDCWD, "/proc", false);
}

PATH_SCENARIO_WITH(with_no_ttl_stat_is_not_cached, "SACACHE_TTL=0")
{
    expect_cached_at(AT_FDCWD, "a", false);
}

PATH_SCENARIO(proc_and_its_like_are_not_cached)
{
    static const char *const paths[] = {
        "/proc",     "/proc/self/stat", "/proc/0",   "/proc/0/stat", "/proc/self/cwd/a",
        "/dev/null", "/dev/stdin",      "/dev/fd/0", "to-proc",      "to-nobody",
        "fifo",
    };
    CHECK(symlink("/proc/self/fd/0", "to-proc") == 0 && symlink("/proc/0", "to-nobody") == 0);
    CHECK(mkfifo("fifo", 0600) == 0);
    for (size_t i = 0; i < sizeof paths / sizeof *paths; i++) {
        expect_cached_at(AT_FDCWD, paths[i], false);
    }
    int folder = open("/proc/self", O_RDONLY);
    expect_cached_at(folder, "fd/77", false);
    CHECK(fchdir(folder) == 0);
    expect_cached_at(AT_FDCWD, "fd/0", false);
    expect_cached_at(AT_FDCWD, "fd/77", false);
}

PATH_SCENARIO(the_name_of_a_descriptor_is_never_stale)
{
    char name[PATH_MAX];
    for (int round = 0; round < 4; round++) {
        CHECK(dup2(open(round < 2 ? "a" : "b", O_RDONLY), 50) == 50);
        ssize_t length = readlink("/proc/self/fd/50", name, sizeof name);
        CHECK(length > 0 && name[length - 1] == (round < 2 ? 'a' : 'b'));
        CHECK(realpath("/dev/fd/50", name) && strrchr(name, '/')[1] == (round < 2 ? 'a' : 'b'));
    }
}

static void expect_divided(bool inside)
{
    CHECK(mkdir("in", 0700) == 0 && mkdir("inner", 0700) == 0 && rename("a", "in/a") == 0);
    CHECK(symlink("../in/a", "inner/to-a") == 0 && symlink("../b", "in/to-b") == 0);
    CHECK(symlink("in", "to-in") == 0 && symlink("in/missing", "dangling") == 0);
    char *absolute = realpath("in/a", NULL);
    const char *const within[] = {"in",       "in/a",          "inner/to-a", "to-in/missing/deeper",
                                  "dangling", "inner/../in/a", absolute};
    const char *const beyond[] = {"inner", "in/to-b", "in/../b", "to-in/..", "missing"};
    int folder = open(".", O_RDONLY);
    for (size_t i = 0; i < sizeof within / sizeof *within; i++) {
        expect_cached_at(AT_FDCWD, within[i], inside);
        expect_cached_at(folder, within[i], inside);
    }
    for (size_t i = 0; i < sizeof beyond / sizeof *beyond; i++) {
        expect_cached_at(AT_FDCWD, beyond[i], !inside);
        expect_cached_at(folder, beyond[i], !inside);
    }
    CHECK(chdir("in") == 0);
    expect_cached_at(AT_FDCWD, "a", inside);
    free(absolute);
}

PATH_SCENARIO_WITH(stat_keeps_to_the_paths_given, "SACACHE_PATHS=/nowhere:in")
{
    expect_divided(true);
}

PATH_SCENARIO_WITH(stat_keeps_out_of_the_paths_excluded, "SACACHE_EXCLUDE=in")
{
    expect_divided(false);
}

/* Returns how many of these questions reached libc. */
static long ask_about(int first, int count)
{
    long before = spy_calls;
    for (int i = first; i < first + count; i++) {
        char path[32];
        snprintf(path, sizeof path, "missing-%d", i);
        CHECK(access(path, F_OK) == -1);
    }
    return spy_calls - before;
}

/* It is the old answer that comes back, so that was never pushed out. */
PATH_SCENARIO_WITH(a_scan_of_paths_leaves_the_working_set, "SACACHE_ADAPT=1 SACACHE_ENTRIES=256")
{
    CHECK(ask_about(0, 1) + ask_about(0, 1) == 2);
    CHECK(unseen(SYS_mkdirat, AT_FDCWD, "missing-0", 0700) == 0);
    ask_about(100, 20000);
    for (int i = 0; i < 200; i++) {
        (void)access("missing-0", F_OK);
    }
    CHECK((access("missing-0", F_OK) == -1) == under_library());
}

PATH_SCENARIO_WITH(many_paths_come_to_be_cached_as_they_repeat, "SACACHE_ADAPT=1 SACACHE_SEED=1")
{
    for (int pass = 0; pass < 8; pass++) {
        ask_about(0, 2000);
    }
    CHECK_REAL_CALLS(ask_about(0, 2000), 0);
}

/* Pairs of calls store answers that nobody uses. It stops paying for that, and then recovers. */
PATH_SCENARIO_WITH(storing_in_vain_ends_and_begins_again, "SACACHE_ADAPT=1")
{
    for (int i = 0; i < 1000; i++) {
        ask_about(i, 1);
        ask_about(i, 1);
    }
    CHECK(ask_about(500, 500) > 250);
    for (int i = 0; i < 50; i++) {
        ask_about(5000, 10);
    }
    CHECK_REAL_CALLS(ask_about(5000, 10), 0);
}

/* On a slow mount few calls fit in one TTL, so it must not take many, whichever the paths are. */
PATH_SCENARIO_WITH(a_loop_after_a_scan_is_soon_cached, "SACACHE_ADAPT=1")
{
    for (int paths = 1, first = 0; paths <= 256; paths *= 2, first += 100000) {
        ask_about(first + 1000, 50000);
        for (int calls = 0; calls < 300 + 20 * paths; calls += paths) {
            ask_about(first, paths);
        }
        CHECK_REAL_CALLS(ask_about(first, paths), 0);
    }
}
