/* A descriptor's number never stands for the wrong file, however it came and went. */
#include "reads/scenarios/scenario.h"

#include <dirent.h>
#include <sys/resource.h>
#include <sys/socket.h>

/* "b" then takes the number unseen, so that only the closing can have told the library. */
#define CLOSED_BY(name, condition)                                                                 \
    SCENARIO(closed_by_##name)                                                                     \
    {                                                                                              \
        int fd = open_warm("a");                                                                   \
        CHECK(condition);                                                                          \
        CHECK(pread(fd, &(char){0}, 1, 0) == -1 && errno == EBADF);                                \
        CHECK(unseen_open("b", O_RDONLY) == fd);                                                   \
        warm(fd, "b");                                                                             \
    }

CLOSED_BY(close, close(fd) == 0)
#if __GLIBC_PREREQ(2, 34)
CLOSED_BY(close_range, close_range(3, ~0U, 0) == 0)
CLOSED_BY(closefrom, (closefrom(3), true))
#endif
CLOSED_BY(fclose, fclose(fdopen(fd, "r")) == 0)
CLOSED_BY(the_syscall_function, syscall(SYS_close, fd) == 0)

#define REPLACED_BY(name, condition)                                                               \
    SCENARIO(replaced_by_##name)                                                                   \
    {                                                                                              \
        int other = open("b", O_RDONLY);                                                           \
        int fd = open_warm("a");                                                                   \
        CHECK(condition);                                                                          \
        warm(fd, "b");                                                                             \
        CHECK(close(other) == 0);                                                                  \
    }

REPLACED_BY(dup2, dup2(other, fd) == fd)
REPLACED_BY(dup3, dup3(other, fd, O_CLOEXEC) == fd)
REPLACED_BY(freopen, fileno(freopen("b", "r", fdopen(fd, "r"))) == fd)
REPLACED_BY(open_after_an_unseen_close, unseen(SYS_close, fd) == 0 && open("b", O_RDONLY) == fd)
REPLACED_BY(dup_after_an_unseen_close, unseen(SYS_close, fd) == 0 && dup(other) == fd)
REPLACED_BY(fcntl_after_an_unseen_close,
            unseen(SYS_close, fd) == 0 && fcntl(other, F_DUPFD, 0) == fd)

SCENARIO(a_write_is_seen_through_a_number_that_closedir_freed)
{
    int reader = open_warm("a");
    DIR *folder = opendir(".");
    int fd = folder ? dirfd(folder) : -1;
    CHECK(read(fd, &(char){0}, 1) == -1 && errno == EISDIR);
    CHECK(folder && closedir(folder) == 0 && unseen_open("a", O_WRONLY) == fd);
    CHECK(write(fd, "123", 3) == 3);
    expect_change_seen(reader);
}

/* Returns the number under which the descriptor arrives. */
static int send_to_self(const int ends[2], int fd)
{
    _Alignas(struct cmsghdr) char control[CMSG_SPACE(sizeof fd)] = {0};
    struct msghdr message = {.msg_iov = &(struct iovec){&(char){0}, 1},
                             .msg_iovlen = 1,
                             .msg_control = control,
                             .msg_controllen = sizeof control};
    struct cmsghdr *header = (struct cmsghdr *)control;
    *header = (struct cmsghdr){CMSG_LEN(sizeof fd), SOL_SOCKET, SCM_RIGHTS};
    memcpy(CMSG_DATA(header), &fd, sizeof fd);
    CHECK(sendmsg(ends[0], &message, 0) == 1 && recvmsg(ends[1], &message, 0) == 1);
    memcpy(&fd, CMSG_DATA(header), sizeof fd);
    return fd;
}

SCENARIO(a_descriptor_received_over_a_socket_is_identified)
{
    int ends[2];
    CHECK(socketpair(AF_UNIX, SOCK_DGRAM, 0, ends) == 0);
    int sent = open("b", O_RDONLY);
    int closed = open_warm("a");
    CHECK(close(closed) == 0 && send_to_self(ends, sent) == closed);
    warm(closed, "b");
}

SCENARIO(an_inherited_descriptor_is_identified)
{
    warm(STDIN_FILENO, "a");
}

SCENARIO(a_temporary_file_is_identified)
{
    char name[] = "temporary.XXXXXX";
    int fd = mkstemp(name);
    CHECK(write(fd, contents_of("b"), FILE_SIZE) == FILE_SIZE);
    age_files();
    warm(fd, "b");
}

SCENARIO(a_descriptor_that_cannot_read_gets_nothing_from_the_cache)
{
    open_warm("a");
    int fds[] = {open("a", O_WRONLY),
                 open("a", O_PATH),
                 open("a", O_ACCMODE),
                 unseen_open("a", O_WRONLY),
                 unseen_open("a", O_PATH),
                 -1,
                 1 << 30};
    for (size_t i = 0; i < sizeof fds / sizeof *fds; i++) {
        CHECK(pread(fds[i], &(char){0}, 1, 0) == -1 && errno == EBADF);
        CHECK(read(fds[i], &(char){0}, 1) == -1 && errno == EBADF);
    }
}

SCENARIO(the_highest_descriptor_costs_little_memory)
{
    struct rlimit limit;
    struct rusage before;
    struct rusage after;
    int fd = open_warm("a");
    CHECK(getrlimit(RLIMIT_NOFILE, &limit) == 0);
    limit.rlim_cur = limit.rlim_max < 1 << 20 ? limit.rlim_max : 1 << 20;
    CHECK(setrlimit(RLIMIT_NOFILE, &limit) == 0 && getrusage(RUSAGE_SELF, &before) == 0);
    int high = warm(dup2(fd, (int)limit.rlim_cur - 1), "a");
#if __GLIBC_PREREQ(2, 34)
    closefrom(3);
#else
    close(high);
#endif
    CHECK(pread(high, &(char){0}, 1, 0) == -1 && errno == EBADF);
    CHECK(getrusage(RUSAGE_SELF, &after) == 0 && after.ru_minflt - before.ru_minflt < 150);
}

static void expect_next_bytes(int fd, off_t offset)
{
    char bytes[100];
    CHECK_HITS(CHECK(read(fd, bytes, sizeof bytes) == sizeof bytes));
    CHECK(memcmp(bytes, contents_of("a") + offset, sizeof bytes) == 0);
    CHECK(unseen(SYS_lseek, fd, 0, SEEK_CUR) == offset + 100);
}

SCENARIO(the_offset_is_shared_with_duplicates_children_and_the_kernel)
{
    int fd = open_warm("a");
    int duplicate = dup(fd);
    expect_next_bytes(fd, 0);
    expect_next_bytes(duplicate, 100);
    pid_t child = fork();
    if (child == 0) {
        _exit(read(fd, (char[100]){0}, 100) != 100);
    }
    expect_success_of(child);
    expect_next_bytes(fd, 300);
    CHECK(unseen(SYS_lseek, fd, 9000, SEEK_SET) == 9000);
    expect_next_bytes(fd, 9000);
    CHECK(unseen(SYS_lseek, fd, -10L, SEEK_END) > 0 && read(fd, (char[100]){0}, 100) == 10);
    CHECK(unseen(SYS_lseek, fd, 0, SEEK_CUR) == FILE_SIZE);
}
