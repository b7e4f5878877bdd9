/* Whatever the process does to a name or a file, its next stat sees. */
#include "names/scenarios/paths.h"

#include <dlfcn.h>
#include <linux/fs.h>
#include <mntent.h>
#include <semaphore.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/sendfile.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <sys/un.h>
#include <sys/xattr.h>
#include <utime.h>

static int fd; /* "a", for writing */
static FILE *stream;

static void prepare(void)
{
    fd = open("a", O_RDWR | O_APPEND);
    stream = fopen("a", "a");
    CHECK(mkdir("in", 0700) == 0 && mkdir("empty", 0700) == 0 && link("b", "in/b") == 0);
    CHECK(symlink("in", "to-in") == 0);
    setxattr("a", "user.old", "1", 1, 0);
    age_files(); /* for changes that show only in a timestamp */
}

static void expect_done(bool done)
{
    if (!done && (errno == ENOTSUP || errno == ENOTTY)) {
        skip("the file system does not support this");
    }
    CHECK(done);
}

#define EDIT(name, path, succeeds)                                                                 \
    PATH_SCENARIO(stat_sees_##name)                                                                \
    {                                                                                              \
        prepare();                                                                                 \
        struct picture before = warm_path(path);                                                   \
        expect_done(succeeds);                                                                     \
        expect_new_picture(path, before);                                                          \
    }

static int bind_to(const char *path)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    stpcpy(address.sun_path, path);
    return bind(socket(AF_UNIX, SOCK_STREAM, 0), (struct sockaddr *)&address, sizeof address);
}

static int old_mknod(bool at)
{
    int (*plain)(int, const char *, mode_t, dev_t *) = dlsym(RTLD_DEFAULT, "__xmknod");
    int (*relative)(int, int, const char *, mode_t, dev_t *) = dlsym(RTLD_DEFAULT, "__xmknodat");
    dev_t none = 0;
    if (!plain || !relative) {
        return mknod("new", S_IFREG | 0600, 0);
    }
    return at ? relative(0, AT_FDCWD, "new", S_IFREG | 0600, &none)
              : plain(0, "new", S_IFREG | 0600, &none);
}

#define OLD_TIMES ((struct timeval[]){{1, 0}, {2, 0}})
#define OLD_EXACT_TIMES ((struct timespec[]){{1, 0}, {2, 0}})

EDIT(open, "new", open("new", O_RDONLY | O_CREAT, 0600) >= 0)
EDIT(creat, ".", creat("new", 0600) >= 0)
EDIT(fopen, "in/new", fopen("to-in/new", "w"))
EDIT(setmntent, "new", setmntent("new", "w"))
EDIT(mkstemp, ".", mkstemp((char[]){"newXXXXXX"}) >= 0)
EDIT(mkdtemp, ".", mkdtemp((char[]){"newXXXXXX"}))
EDIT(mkdir, "new/.", mkdir("new", 0700) == 0)
EDIT(mkdirat, "new", mkdirat(AT_FDCWD, "new", 0700) == 0)
EDIT(mkfifo, "new", mkfifo("new", 0600) == 0)
EDIT(mkfifoat, "new", mkfifoat(AT_FDCWD, "new", 0600) == 0)
EDIT(mknod, "new", mknod("new", S_IFREG | 0600, 0) == 0)
EDIT(mknodat, "new", mknodat(AT_FDCWD, "new", S_IFREG | 0600, 0) == 0)
EDIT(xmknod, "new", old_mknod(false) == 0)
EDIT(xmknodat, "new", old_mknod(true) == 0)
EDIT(bind, "new", bind_to("new") == 0)
EDIT(link, "a-link", link("a", "new") == 0)
EDIT(linkat, "new", linkat(AT_FDCWD, "a", AT_FDCWD, "new", 0) == 0)
EDIT(symlink, "new/b", symlink("in", "new") == 0)
EDIT(symlinkat, "new", symlinkat("a", AT_FDCWD, "new") == 0)

EDIT(unlink, "a", unlink("a") == 0)
EDIT(unlink_of_another_link, "a", unlink("a-link") == 0)
EDIT(unlinkat, "to-in/b", unlinkat(AT_FDCWD, "to-in", 0) == 0)
EDIT(remove, "a", remove("a") == 0)
EDIT(rmdir, "empty", rmdir("empty") == 0)
EDIT(rename, "a", rename("b", "a") == 0)
EDIT(rename_of_a_parent, "to-in/b", rename("in", "out") == 0)
EDIT(renameat, "out/b", renameat(AT_FDCWD, "in", AT_FDCWD, "out") == 0)
EDIT(renameat2, "a", renameat2(AT_FDCWD, "b", AT_FDCWD, "a", 0) == 0)

EDIT(syscall_renameat2, "a", syscall(SYS_renameat2, AT_FDCWD, "b", AT_FDCWD, "a", 0) == 0)
EDIT(syscall_utimensat, "a", syscall(SYS_utimensat, fd, NULL, OLD_EXACT_TIMES, 0) == 0)
EDIT(syscall_write, "a", syscall(SYS_write, fd, "x", 1) == 1)

EDIT(chmod, "a-link", chmod("a", 0400) == 0)
#if __GLIBC_PREREQ(2, 32) /* before, it always failed */
EDIT(lchmod, "a", lchmod("a", 0400) == 0)
#endif
EDIT(fchmod, "a", fchmod(fd, 0400) == 0)
EDIT(fchmodat, "a", fchmodat(AT_FDCWD, "a", 0400, 0) == 0)
EDIT(chown, "a", chown("a", getuid(), getgid()) == 0)
EDIT(lchown, "a", lchown("a", getuid(), getgid()) == 0)
EDIT(fchown, "a", fchown(fd, getuid(), getgid()) == 0)
EDIT(fchownat, "a", fchownat(AT_FDCWD, "a", getuid(), getgid(), 0) == 0)
EDIT(utime, "a", utime("a", NULL) == 0)
EDIT(utimes, "a", utimes("a", OLD_TIMES) == 0)
EDIT(lutimes, "a", lutimes("a", OLD_TIMES) == 0)
EDIT(futimes, "a", futimes(fd, OLD_TIMES) == 0)
EDIT(futimesat, "a", futimesat(AT_FDCWD, "a", OLD_TIMES) == 0)
EDIT(futimens, "a", futimens(fd, OLD_EXACT_TIMES) == 0)
EDIT(utimensat, "a", utimensat(AT_FDCWD, "a", OLD_EXACT_TIMES, 0) == 0)
EDIT(setxattr, "a", setxattr("a", "user.new", "1", 1, 0) == 0)
EDIT(lsetxattr, "a", lsetxattr("a", "user.new", "1", 1, 0) == 0)
EDIT(fsetxattr, "a", fsetxattr(fd, "user.new", "1", 1, 0) == 0)
EDIT(removexattr, "a", removexattr("a", "user.old") == 0)
EDIT(lremovexattr, "a", lremovexattr("a", "user.old") == 0)
EDIT(fremovexattr, "a", fremovexattr(fd, "user.old") == 0)

static int forbid_dumps(void)
{
    int flags = 0;
    ioctl(fd, FS_IOC_GETFLAGS, &flags);
    flags |= FS_NODUMP_FL;
    return ioctl(fd, FS_IOC_SETFLAGS, &flags);
}

EDIT(chattr, "a", forbid_dumps() == 0)

EDIT(write, "a-link", write(fd, "x", 1) == 1)
EDIT(stdio, "a", fputs("x", stream) >= 0 && fflush(stream) == 0)
EDIT(dprintf, "a", dprintf(fd, "%d", 1) == 1)
EDIT(truncate, "a", truncate("a-link", 1) == 0)
EDIT(ftruncate, "a", ftruncate(fd, 1) == 0)
EDIT(open_truncating, "a", open("a", O_WRONLY | O_TRUNC) >= 0)
EDIT(fallocate, "a", posix_fallocate(fd, 0, 2 * FILE_SIZE) == 0)

PATH_SCENARIO(stat_sees_shared_memory_and_semaphores)
{
    char memory[64];
    char semaphore[64];
    snprintf(memory, sizeof memory, "/dev/shm/sacache-test-%d", getpid());
    snprintf(semaphore, sizeof semaphore, "/dev/shm/sem.sacache-test-%d", getpid());
    const char *name = strrchr(memory, '/');
    CHECK(warm_path(memory).error == ENOENT);
    if (shm_open(name, O_RDWR | O_CREAT, 0600) < 0) {
        skip("there is no /dev/shm");
    }
    CHECK(warm_path(memory).error == 0 && shm_unlink(name) == 0);
    CHECK(warm_path(memory).error == ENOENT && warm_path(semaphore).error == ENOENT);
    CHECK(sem_open(name, O_CREAT, 0600, 0) != SEM_FAILED);
#if __GLIBC_PREREQ(2, 34)
    CHECK(warm_path(semaphore).error == 0);
#else /* libpthread's mmap comes to the library, which never caches a file that is so mapped */
    CHECK(picture_from_libc(AT_FDCWD, semaphore).error == 0);
#endif
    CHECK(sem_unlink(name) == 0 && warm_path(semaphore).error == ENOENT);
}

PATH_SCENARIO(a_write_outdates_only_its_own_file)
{
    prepare();
    warm_path("missing");
    for (int round = 0; round < 5; round++) {
        struct picture before = warm_path("a");
        CHECK(write(fd, "x", 1) == 1);
        expect_new_picture("a", before);
        CHECK_REAL_CALLS(picture_from_libc(AT_FDCWD, "missing"), 0);
    }
    /* One file in 4,096 is taken for "a", so one of two is allowed to be. */
    CHECK(close(creat("c", 0600)) == 0);
    warm_path("b");
    warm_path("c");
    long calls = spy_calls;
    CHECK(write(fd, "x", 1) == 1);
    picture_from_libc(AT_FDCWD, "b");
    picture_from_libc(AT_FDCWD, "c");
    CHECK((spy_calls - calls < 2) == under_library());
}

PATH_SCENARIO(a_file_mapped_for_writing_is_not_cached)
{
    prepare();
    struct picture before = warm_path("a");
    char *bytes = mmap(NULL, BLOCK, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
    CHECK(bytes != MAP_FAILED);
    expect_cached_at(AT_FDCWD, "a", false);
    bytes[0] = 'x';
    CHECK(futimens(fd, NULL) == 0);
    expect_new_picture("a", before);
    expect_cached_at(AT_FDCWD, "a", false);
}

/* Two processes race to make one folder or one lock file, and the loser looks at what is there. */
#define LOST_RACE(name, fails)                                                                     \
    PATH_SCENARIO(stat_sees_the_winner_after_##name)                                               \
    {                                                                                              \
        struct picture before = warm_path("new");                                                  \
        CHECK(unseen(SYS_mkdirat, AT_FDCWD, "new", 0700) == 0);                                    \
        CHECK((fails) && errno == EEXIST);                                                         \
        expect_new_picture("new", before);                                                         \
    }

LOST_RACE(mkdir, mkdir("new", 0700) == -1)
LOST_RACE(link, link("a", "new") == -1)
LOST_RACE(open, open("new", O_WRONLY | O_CREAT | O_EXCL, 0600) == -1)
LOST_RACE(fopen, !fopen("new", "wx"))

PATH_SCENARIO(stat_sees_a_write_to_a_file_that_another_put_there)
{
    struct picture before = warm_path("a");
    CHECK(unseen(SYS_renameat, AT_FDCWD, "b", AT_FDCWD, "a") == 0);
    CHECK(write(open("a", O_WRONLY | O_APPEND), "x", 1) == 1);
    expect_new_picture("a", before);
}

static void remove_a(void)
{
    spy_after_call = NULL;
    CHECK(unlink("a") == 0);
}

static void write_a(void)
{
    spy_after_call = NULL;
    CHECK(write(fd, "x", 1) == 1);
}

/* As another thread might, between the kernel's answer and its storing. */
PATH_SCENARIO(an_answer_overtaken_by_a_change_is_not_used_again)
{
    prepare();
    spy_after_call = write_a;
    expect_new_picture("a", picture_from_libc(AT_FDCWD, "a"));
    CHECK(write(fd, "x", 1) == 1);
    spy_after_call = write_a;
    expect_new_picture("a", picture_from_libc(AT_FDCWD, "a"));
    spy_after_call = remove_a;
    expect_new_picture("./a", picture_from_libc(AT_FDCWD, "./a"));
}
