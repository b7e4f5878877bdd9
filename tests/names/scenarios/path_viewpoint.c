/* A path means something else from another folder, for another user, or under other mounts. */
#include "names/scenarios/paths.h"

#include <dirent.h>
#include <fts.h>
#include <ftw.h>
#include <grp.h>
#include <linux/capability.h>
#include <sched.h>
#include <signal.h>
#include <sys/fsuid.h>
#include <sys/mount.h>

int capset(cap_user_header_t header, cap_user_data_t data);

enum {
    NOBODY = 65534,
    CREW = 4242,
};

/* "a" is a different file in each of ".", "in" and "in/most". */
static void make_tree(void)
{
    CHECK(mkdir("in", 0700) == 0 && mkdir("in/most", 0700) == 0 && link("b", "in/a") == 0);
    CHECK(close(creat("in/most/a", 0600)) == 0);
}

#define MOVE(name, path, preparation, succeeds)                                                    \
    PATH_SCENARIO(stat_follows_##name)                                                             \
    {                                                                                              \
        make_tree();                                                                               \
        preparation;                                                                               \
        struct picture before = warm_path(path);                                                   \
        CHECK(succeeds);                                                                           \
        expect_new_picture(path, before);                                                          \
    }

MOVE(chdir, "a", , chdir("in") == 0)
MOVE(syscall_chdir, "a", , syscall(SYS_chdir, "in") == 0)
MOVE(fchdir, "a", , fchdir(open("in", O_RDONLY)) == 0)

PATH_SCENARIO(chdir_keeps_absolute_paths)
{
    char *path = realpath("a", NULL);
    warm_path(path);
    CHECK(chdir("..") == 0);
    CHECK_REAL_CALLS(picture_from_libc(AT_FDCWD, path), 0);
    free(path);
}

PATH_SCENARIO(a_descriptor_may_come_to_mean_another_folder)
{
    make_tree();
    int folder = open(".", O_RDONLY);
    expect_cached_at(folder, "a", true);
    CHECK(dup2(open("in", O_PATH), folder) == folder);
    expect_cached_at(folder, "a", true);
    CHECK(close(folder) == 0 && picture_from_libc(folder, "a").error == EBADF);
    for (int round = 0; round < 2; round++) {
        DIR *listing = opendir(round ? "in" : "in/most");
        CHECK(listing && dirfd(listing) == folder);
        expect_cached_at(folder, "a", true);
        closedir(listing);
    }
}

static int visits;

static int visit(const char *path, const struct stat *status, int type, struct FTW *place)
{
    (void)path, (void)status, (void)type, (void)place;
    visits++;
    CHECK(pictures_match(picture_from_libc(AT_FDCWD, "a"), picture_from_kernel(AT_FDCWD, "a")));
    return 0;
}

PATH_SCENARIO(stat_follows_nftw)
{
    make_tree();
    warm_path("a");
    CHECK(nftw("in", visit, 8, FTW_CHDIR) == 0 && visits == 4);
    warm_path("a");
}

PATH_SCENARIO(stat_follows_fts)
{
    make_tree();
    FTS *tree = fts_open((char *[]){"in", NULL}, FTS_PHYSICAL, NULL);
    for (FTSENT *entry; (entry = fts_read(tree)) && entry->fts_level < 2;) {
        warm_path("a");
    }
    struct picture innermost = warm_path("a");
    CHECK(fts_close(tree) == 0);
    expect_new_picture("a", innermost);
}

PATH_SCENARIO(stat_follows_daemon)
{
    int ends[2];
    char done = 0;
    CHECK(pipe(ends) == 0);
    if (fork() == 0) {
        struct picture before = warm_path("a");
        CHECK(daemon(0, 1) == 0);
        expect_new_picture("a", before);
        _exit(write(ends[1], "y", 1) != 1);
    }
    CHECK(close(ends[1]) == 0 && read(ends[0], &done, 1) == 1);
}

/* It would have another folder in its parent's memory. The parent reaps it only afterwards. */
PATH_SCENARIO(a_child_of_vfork_teaches_its_parent_nothing)
{
    make_tree();
    struct picture before = warm_path("a");
    /* NOLINTBEGIN(clang-analyzer-*fork): as shells and Python do */
    pid_t child = vfork();
    if (child == 0) {
        _exit(chdir("in") != 0 || pictures_match(before, picture_from_libc(AT_FDCWD, "a")));
    }
    /* NOLINTEND(clang-analyzer-*fork) */
    CHECK(pictures_match(before, picture_from_libc(AT_FDCWD, "a")));
    expect_success_of(child);
}

static void need_root(void)
{
    if (geteuid() != 0 || chown("in", 0, CREW) != 0) {
        skip("needs root");
    }
    CHECK(chmod(".", 0755) == 0);
}

MOVE(setuid, "in/a", need_root(), setuid(NOBODY) == 0)
MOVE(seteuid, "in/a", need_root(), seteuid(NOBODY) == 0)
MOVE(setreuid, "in/a", need_root(), setreuid(NOBODY, NOBODY) == 0)
MOVE(setresuid, "in/a", need_root(), setresuid(NOBODY, NOBODY, 0) == 0)
MOVE(setfsuid, "in/a", need_root(), setfsuid(NOBODY) == 0)
MOVE(syscall_setresuid, "in/a", need_root(), syscall(SYS_setresuid, -1, NOBODY, -1) == 0)
MOVE(syscall_chroot, "/a", need_root(), syscall(SYS_chroot, "in") == 0)
MOVE(chroot, "/a", need_root(), chroot("in") == 0)

/* Root keeps the power to change groups, and only a group lets it into the folder. */
static void admit_only_crew(void)
{
    need_root();
    CHECK(chmod("in", 0070) == 0 && setfsuid(NOBODY) == 0);
}

MOVE(setgid, "in/a", admit_only_crew(), setgid(CREW) == 0)
MOVE(setegid, "in/a", admit_only_crew(), setegid(CREW) == 0)
MOVE(setregid, "in/a", admit_only_crew(), setregid(CREW, CREW) == 0)
MOVE(setresgid, "in/a", admit_only_crew(), setresgid(CREW, CREW, CREW) == 0)
MOVE(setfsgid, "in/a", admit_only_crew(), setfsgid(CREW) >= 0)
MOVE(setgroups, "in/a", admit_only_crew(), setgroups(1, &(gid_t){CREW}) == 0)
MOVE(capset, "in/a", (need_root(), chmod("in", 0)),
     capset(&(struct __user_cap_header_struct){_LINUX_CAPABILITY_VERSION_3, 0},
            (struct __user_cap_data_struct[2]){0}) == 0)

static void *look_as_nobody(void *unused)
{
    CHECK(setfsuid(NOBODY) == 0 && warm_path("in/a").error == EACCES);
    return unused;
}

PATH_SCENARIO(a_thread_may_have_a_user_of_its_own)
{
    make_tree();
    need_root();
    in_thread(look_as_nobody, NULL);
    CHECK(warm_path("in/a").error == 0);
}

static void *look_from_inside(void *unused)
{
    if (unshare(CLONE_FS) != 0) {
        skip("unshare is forbidden");
    }
    CHECK(chdir("in") == 0);
    warm_path("a");
    return unused;
}

PATH_SCENARIO(a_thread_may_have_a_folder_of_its_own)
{
    make_tree();
    in_thread(look_from_inside, NULL);
    warm_path("a");
}

/* In a new user namespace every file belongs to nobody. */
static int look_from_new_namespace(void *before)
{
    expect_new_picture("a", *(struct picture *)before);
    _exit(0);
}

static void expect_namespace_followed(bool by_syscall)
{
    static _Alignas(16) char stack[1 << 16];
    const int flags = CLONE_NEWUSER | SIGCHLD;
    struct picture before = warm_path("a");
    pid_t child = by_syscall ? (pid_t)syscall(SYS_clone, flags, 0, 0, 0, 0)
                             : clone(look_from_new_namespace, stack + sizeof stack, flags, &before);
    if (child == 0) {
        look_from_new_namespace(&before);
    }
    if (child < 0) {
        skip("cannot make a user namespace");
    }
    expect_success_of(child);
}

PATH_SCENARIO(stat_follows_clone)
{
    if (geteuid() == NOBODY) {
        skip("the files belong to nobody already");
    }
    expect_namespace_followed(false);
    expect_namespace_followed(true);
}

static void have_own_mounts(void)
{
    if (unshare(CLONE_NEWNS) != 0 || mount(NULL, "/", NULL, MS_REC | MS_PRIVATE, NULL) != 0) {
        skip("cannot make a mount namespace");
    }
}

static bool cover(const char *type)
{
    return mount("none", "in", type, 0, NULL) == 0;
}

MOVE(mount, "in/a", have_own_mounts(), cover("tmpfs"))
MOVE(umount, "in/a", (have_own_mounts(), cover("tmpfs")), umount("in") == 0)
MOVE(umount2, "in/a", (have_own_mounts(), cover("tmpfs")), umount2("in", MNT_DETACH) == 0)

PATH_SCENARIO(proc_is_known_wherever_it_is_mounted)
{
    make_tree();
    have_own_mounts();
    CHECK(cover("tmpfs"));
    warm_path("in/uptime");
    CHECK(umount("in") == 0);
    if (!cover("proc")) {
        skip("cannot mount proc");
    }
    expect_cached_at(AT_FDCWD, "in/uptime", false);
}
