/* An open that is answered from the cache: the copy must pass for the file. */
#include "stable/scenario.h"

#include <limits.h>
#include <pthread.h>
#include <spawn.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/statfs.h>
#include <sys/xattr.h>

static struct stat real_status(const char *path)
{
    struct stat status;
    CHECK(RAW(newfstatat, AT_FDCWD, path, &status, 0) == 0);
    return status;
}

static void check_status(int fd, int flags)
{
    struct stat real = real_status("s/a");
    struct stat status;
    struct statx extended;
    CHECK(fstat(fd, &status) == 0 && same_status(&status, &real));
    CHECK(fstatat(fd, "", &status, AT_EMPTY_PATH) == 0 && same_status(&status, &real));
    CHECK(statx(fd, "", AT_EMPTY_PATH, STATX_BASIC_STATS, &extended) == 0);
    CHECK(extended.stx_ino == real.st_ino && extended.stx_mtime.tv_nsec == real.st_mtim.tv_nsec);
    long other = RAW(openat, AT_FDCWD, "s/a", flags);
    CHECK(fcntl(fd, F_GETFL) == RAW(fcntl, other, F_GETFL));
    RAW(close, other);
}

SCENARIO(status_of_a_copy)
{
    int flags = O_RDONLY | O_NONBLOCK | O_NOFOLLOW;
    int fd = open_copy("s/a", flags);
    check_status(fd, flags);
    CHECK(is_copy(fd) == cached);
    check_status(dup(fd), flags);
    check_status(fcntl(open_copy("s/a", flags), F_DUPFD, 50), flags);
    check_status(dup2(open_copy("s/a", flags), 60), flags);

    struct statfs ours;
    struct statfs real;
    struct stat status;
    CHECK(fstatfs(open_copy("s/a", flags), &ours) == 0 && statfs("s/a", &real) == 0);
    CHECK(ours.f_type == real.f_type && ours.f_blocks == real.f_blocks);
    CHECK(syscall(SYS_fstat, open_copy("s/a", flags), &status) == 0);
    CHECK(status.st_ino == real_status("s/a").st_ino);
}

SCENARIO(flags_of_a_copy_whose_file_has_changed)
{
    int fd = open_copy("s/a", O_RDONLY);
    other_member("echo more >>s/a");
    CHECK((fcntl(fd, F_GETFL) & O_ACCMODE) == O_RDONLY);
}

SCENARIO(a_copy_of_a_removed_file)
{
    struct stat before = real_status("s/a");
    struct stat status;
    int fd = open_copy("s/a", O_RDONLY);
    CHECK(lseek(fd, 2, SEEK_SET) == 2);
    other_member("rm s/a");
    int twin = dup(fd);
    CHECK(fstat(twin, &status) == 0 && status.st_mode == before.st_mode);
    CHECK(status.st_mtim.tv_nsec == before.st_mtim.tv_nsec);
    CHECK((fcntl(twin, F_GETFL) & O_ACCMODE) == O_RDONLY);
    FAILS(write(fd, "x", 1), EBADF);
    char *shared = mmap(NULL, 6, PROT_READ, MAP_SHARED, fd, 0);
    CHECK(shared != MAP_FAILED && strcmp(shared, "alpha\n") == 0 && reads(twin, "pha\n"));
}

SCENARIO(duplicates_share_the_offset)
{
    int fd = open_copy("s/a", O_RDONLY);
    CHECK(lseek(fd, 1, SEEK_SET) == 1);
    int twin = dup(fd);
    CHECK(flock(twin, LOCK_SH) == 0 && reads(twin, "lpha\n") && reads(fd, ""));
}

/* A copy, two bytes in. */
static int begun(void)
{
    char two[2];
    int fd = open_copy("s/a", O_RDONLY | O_CLOEXEC);
    CHECK(read(fd, two, sizeof two) == sizeof two);
    return fd;
}

static void check_restored(int fd)
{
    CHECK(!is_copy(fd) && fcntl(fd, F_GETFD) == FD_CLOEXEC && reads(fd, "pha\n") && close(fd) == 0);
}

SCENARIO(the_real_file_takes_its_place)
{
    int fd = begun();
    CHECK(flock(fd, LOCK_EX) == 0);
    other_member("! flock -n s/a true");
    check_restored(fd);

    fd = begun();
    CHECK(fchmod(fd, 0600) == 0 && (real_status("s/a").st_mode & 0777) == 0600);
    check_restored(fd);

    fd = begun();
    CHECK(futimens(fd, (struct timespec[]){{5, 0}, {7, 0}}) == 0);
    CHECK(real_status("s/a").st_mtime == 7 && stat_is_right("s/a"));
    check_restored(fd);

    fd = begun();
    char value[4];
    if (fsetxattr(fd, "user.test", "yes", 3, 0) == 0) {
        CHECK(RAW(getxattr, "s/a", "user.test", value, sizeof value) == 3);
    }
    check_restored(fd);
    fd = begun();
    CHECK(fgetxattr(fd, "user.test", value, 4) == RAW(getxattr, "s/a", "user.test", value, 4));
    check_restored(fd);

    fd = begun();
    int left = 0;
    CHECK(ioctl(fd, FIONREAD, &left) == 0 && left == 4);
    check_restored(fd);

    fd = begun();
    char path[40];
    snprintf(path, sizeof path, "/proc/self/fd/%d", fd);
    CHECK(linkat(AT_FDCWD, path, AT_FDCWD, "s/linked", AT_SYMLINK_FOLLOW) == 0);
    CHECK(real_status("s/a").st_nlink == 2 && stat_is_right("s/a"));
    check_restored(fd);

    fd = begun();
    CHECK(fsync(fd) == 0);
    check_restored(fd);
    fd = begun();
    CHECK(fdatasync(fd) == 0);
    check_restored(fd);
    fd = begun();
    CHECK(sync_file_range(fd, 0, 0, SYNC_FILE_RANGE_WRITE) == 0);
    check_restored(fd);

    fd = begun();
    FAILS(write(fd, "x", 1), EBADF);
    check_restored(fd);
    fd = begun();
    FAILS(ftruncate(fd, 0), EINVAL);
    check_restored(fd);
    fd = begun();
    CHECK(!fdopen(fd, "w") && errno == EINVAL);
    check_restored(fd);
}

SCENARIO(a_posix_lock_lasts_as_it_would)
{
    int early = open_copy("s/a", O_RDONLY);
    int fd = open_copy("s/a", O_RDONLY);
    CHECK(fcntl(fd, F_SETLK, &(struct flock){.l_type = F_RDLCK}) == 0);
    int late = open("s/a", O_RDONLY);
    CHECK(dup(early) >= 0 && dup(late) >= 0 && is_locked_for_others("s/a"));
    CHECK(close(open("s/a", O_RDONLY)) == 0 && !is_locked_for_others("s/a"));
}

static void check_child(pid_t child)
{
    int status = 0;
    CHECK(child > 0 && waitpid(child, &status, 0) == child && status == 0);
}

SCENARIO(inherited)
{
    char command[200];
    char *words[] = {"sh", "-c", command, NULL};
    for (int way = 0; way < 4; way++) {
        int fd = open_copy("s/a", O_RDONLY);
        pid_t child = 0;
        snprintf(command, sizeof command,
                 "[ /proc/self/fd/%d -ef s/a ] && read -r x <&%d && [ $x = alpha ]", fd, fd);
        if (way == 0) {
            CHECK(system(command) == 0);
        } else if (way == 1) {
            CHECK(posix_spawn(&child, "/bin/sh", NULL, NULL, words, environ) == 0);
            check_child(child);
        } else if (way == 2 && (child = fork()) != 0) {
            check_child(child);
        } else {
            execv("/bin/sh", words); /* the child of the fork, or at last the scenario itself */
        }
        CHECK(reads(fd, "") && close(fd) == 0);
    }
    CHECK(false);
}

SCENARIO(sent_mapped_and_named)
{
    int ends[2];
    int fd = open_copy("s/a", O_RDONLY);
    union {
        struct cmsghdr header;
        char bytes[CMSG_SPACE(sizeof fd)];
    } control = {{.cmsg_len = CMSG_LEN(sizeof fd), SOL_SOCKET, SCM_RIGHTS}};
    char byte = 0;
    struct msghdr message = {.msg_iov = &(struct iovec){&byte, 1},
                             .msg_iovlen = 1,
                             .msg_control = &control,
                             .msg_controllen = sizeof control};
    memcpy(CMSG_DATA(&control.header), &fd, sizeof fd);
    CHECK(socketpair(AF_UNIX, SOCK_STREAM, 0, ends) == 0 && sendmsg(ends[0], &message, 0) == 1);
    CHECK(recvmsg(ends[1], &message, 0) == 1);
    memcpy(&fd, CMSG_DATA(&control.header), sizeof fd);
    check_status(fd, O_RDONLY);
    CHECK(reads(fd, "alpha\n"));

    fd = open_copy("s/a", O_RDONLY);
    char *private = mmap(NULL, 6, PROT_READ | PROT_WRITE, MAP_PRIVATE, fd, 0);
    CHECK(private != MAP_FAILED && strcmp(private, "alpha\n") == 0 && is_copy(fd) == cached);
    private[0] = 'X';
    CHECK(reads(fd, "alpha\n"));
    CHECK(mmap(NULL, 6, PROT_WRITE, MAP_SHARED, fd, 0) == MAP_FAILED && errno == EACCES);

    char path[40];
    char target[PATH_MAX] = "";
    snprintf(path, sizeof path, "/dev/fd/%d", open_copy("s/a", O_RDONLY));
    CHECK(holds(path, "alpha\n"));
    snprintf(path, sizeof path, "/proc/self/fd/%d", open_copy("s/a", O_RDONLY));
    CHECK(readlink(path, target, sizeof target - 1) > 0 &&
          strcmp(target, realpath("s/a", NULL)) == 0);

    char *shared = mmap(NULL, 6, PROT_READ, MAP_SHARED, open_copy("s/a", O_RDONLY), 0);
    other_member("printf A | dd of=s/a conv=notrunc status=none");
    CHECK(shared != MAP_FAILED && strcmp(shared, "Alpha\n") == 0);
}

SCENARIO(flags_and_numbers)
{
    int low = open("/dev/null", O_RDONLY);
    CHECK(open("/dev/null", O_RDONLY) > low && close(low) == 0);
    CHECK(open_copy("s/a", O_RDONLY) == low && fcntl(low, F_GETFD) == 0);
    CHECK(fcntl(open_copy("s/a", O_RDONLY | O_CLOEXEC), F_GETFD) == FD_CLOEXEC);
    CHECK(reads(open_copy("s/to_a", O_RDONLY), "alpha\n"));
    CHECK(reads(open_copy("s/empty", O_RDONLY), ""));
    for (int i = 0; i < 2; i++) {
        FAILS(open("s/to_a", O_RDONLY | O_NOFOLLOW), ELOOP);
        FAILS(open("s/a", O_RDONLY | O_DIRECTORY), ENOTDIR);
        FAILS(open("s/a/", O_RDONLY), ENOTDIR);
        FAILS(open("s/missing", O_RDONLY), ENOENT);
        FAILS(open("s/loop", O_RDONLY), ELOOP);
        FAILS((int)read(open("s/a", O_PATH), &low, 1), EBADF);
        FAILS((int)read(open("s/d", O_RDONLY), &low, 1), EISDIR);
    }
    errno = EDOM;
    CHECK(open("s/a", O_RDONLY) >= 0 && errno == EDOM);
}

SCENARIO(out_of_descriptors)
{
    struct rlimit limit;
    int fd = open_copy("s/a", O_RDONLY);
    FAILS(open("s/missing", O_RDONLY), ENOENT);
    CHECK(getrlimit(RLIMIT_NOFILE, &limit) == 0);
    limit.rlim_cur = 32;
    CHECK(setrlimit(RLIMIT_NOFILE, &limit) == 0);
    while (open("s/a", O_RDONLY) >= 0) {
    }
    CHECK(errno == EMFILE);
    FAILS(open("s/missing", O_RDONLY), EMFILE);
    CHECK(flock(fd, LOCK_EX) == 0);
    other_member("! flock -n s/a true");
}

static void *lock_what_is_opened(void *unused)
{
    for (int i = 0; i < 300; i++) {
        struct rlimit limit;
        int fd = open("s/a", O_RDONLY);
        CHECK(fd >= 0 && flock(fd, LOCK_SH) == 0 && close(fd) == 0);
        CHECK(getrlimit(RLIMIT_NOFILE, &limit) == 0 && limit.rlim_cur == 100);
    }
    return unused;
}

SCENARIO(threads_with_one_descriptor_each_to_spare)
{
    pthread_t threads[4];
    CHECK(setrlimit(RLIMIT_NOFILE, &(struct rlimit){100, 200}) == 0);
    int early = open_copy("s/a", O_RDONLY);
    while (open("/dev/null", O_RDONLY) < 100 - 4 - 1) {
    }
    CHECK(!is_copy(early));
    for (int i = 0; i < 4; i++) {
        CHECK(pthread_create(&threads[i], NULL, lock_what_is_opened, NULL) == 0);
    }
    for (int i = 0; i < 4; i++) {
        CHECK(pthread_join(threads[i], NULL) == 0);
    }
    for (int fd = 50; fd < 100; fd++) {
        close(fd);
    }
    open_copy("s/a", O_RDONLY);
}

SCENARIO(a_limit_on_file_size_raises_no_signal)
{
    close(open_copy("s/a", O_RDONLY));
    CHECK(setrlimit(RLIMIT_FSIZE, &(struct rlimit){0, 0}) == 0 && holds("s/a", "alpha\n"));
}

SCENARIO(streams)
{
    char line[20];
    close(open_copy("s/a", O_RDONLY));
    FILE *stream = fopen("s/a", "re");
    CHECK(stream && is_copy(fileno(stream)) == cached && fcntl(fileno(stream), F_GETFD));
    CHECK(fgets(line, sizeof line, stream) && strcmp(line, "alpha\n") == 0);
    CHECK(fseek(stream, -3, SEEK_END) == 0 && fgetc(stream) == 'h' && fputc('x', stream) == EOF);
    CHECK(freopen(NULL, "r+", stream) && fputs("A", stream) >= 0 && fclose(stream) == 0);
    CHECK(holds("s/a", "Alpha\n") && !fopen("s/missing", "r") && errno == ENOENT);
}

SCENARIO(closed_past_libc)
{
    struct stat status;
    int fd = open_copy("s/a", O_RDONLY);
    CHECK(RAW(close, fd) == 0 && RAW(openat, AT_FDCWD, "out/o", O_RDONLY) == fd);
    CHECK(fstat(fd, &status) == 0 && status.st_ino == real_status("out/o").st_ino);
    CHECK(flock(fd, LOCK_SH) == 0 && reads(fd, "outside\n"));
}

SCENARIO(a_large_file_is_read_by_block)
{
    static char first[400000];
    static char again[sizeof first];
    int fd = open("s/large", O_RDONLY);
    CHECK(!is_copy(fd) && read(fd, first, sizeof first) == 300000 && reads(fd, ""));
    long raw = RAW(openat, AT_FDCWD, "s/large", O_WRONLY);
    CHECK(RAW(pwrite64, raw, "outside", 7, 5000) == 7 && lseek(fd, 0, SEEK_SET) == 0);
    CHECK(read(fd, again, 4097) == 4097 && read(fd, again + 4097, 400000 - 4097) == 300000 - 4097);
    CHECK((memcmp(first, again, sizeof first) == 0) == cached && lseek(fd, 0, SEEK_CUR) == 300000);
    other_member("echo more >>s/large");
    CHECK(reads(fd, "more\n") && pread(fd, again, 7, 5000) == 7 &&
          memcmp(again, "outside", 7) == 0);
}

static void *read_bytewise(void *descriptor)
{
    size_t total = 0;
    char byte;
    while (read(*(int *)descriptor, &byte, 1) == 1) {
        total++;
    }
    return (void *)total;
}

SCENARIO(restored_while_another_thread_reads)
{
    for (int round = 0; round < 50; round++) {
        pthread_t thread;
        void *total = NULL;
        int fd = open_copy("s/medium", O_RDONLY);
        CHECK(pthread_create(&thread, NULL, read_bytewise, &fd) == 0);
        while (RAW(lseek, fd, 0, SEEK_CUR) == 0) {
            sched_yield();
        }
        CHECK(flock(fd, LOCK_SH) == 0 && pthread_join(thread, &total) == 0);
        CHECK((size_t)total == 3000 && close(fd) == 0);
    }
}

/* Another member may have the same one open. */
SCENARIO(what_is_done_to_an_orphan_reaches_no_kept_copy)
{
    struct stat kept;
    int fd = open_copy("s/a", O_RDONLY);
    bool is_kept = is_kept_copy(fd);
    long other = RAW(dup, fd);
    other_member("mv s/a s/moved");
    CHECK(fchmod(fd, 0666) == 0 && !is_kept_copy(fd) && reads(fd, "alpha\n"));
    CHECK(RAW(fstat, other, &kept) == 0 && (!is_kept || kept.st_mode == (S_IFREG | S_IRUSR)));
}

SCENARIO(a_private_mapping_leaves_the_copy_in_place)
{
    struct stat status;
    int fd = open_copy("s/a", O_RDONLY);
    const char *share = getenv("SACACHE_SHARE");
    CHECK(is_kept_copy(fd) == (cached && share && strcmp(share, "off") != 0));
    CHECK(lseek(fd, 2, SEEK_SET) == 2);
    const char *bytes = mmap(NULL, 6, PROT_READ, MAP_PRIVATE, fd, 0);
    CHECK(bytes != MAP_FAILED && memcmp(bytes, "alpha\n", 6) == 0);
    CHECK(is_copy(fd) == cached && reads(fd, "pha\n"));
    struct stat real;
    CHECK(fstat(fd, &status) == 0 && RAW(newfstatat, AT_FDCWD, "s/a", &real, 0) == 0);
    CHECK(same_status(&status, &real));
}
