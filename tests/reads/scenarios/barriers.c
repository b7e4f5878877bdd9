/* Ways of being told, and of being changed, that tests/barriers does not play. */
#include "reads/scenarios/scenario.h"

#include <dlfcn.h>
#include <linux/aio_abi.h>
#include <linux/magic.h>
#include <linux/userfaultfd.h>
#include <pthread.h>
#include <signal.h>
#include <stdint.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/statfs.h>

/* `setup` comes before the change, and `telling` is all that comes after it. */
#define TOLD_BY(name, setup, telling)                                                              \
    SCENARIO(told_by_##name)                                                                       \
    {                                                                                              \
        setup;                                                                                     \
        int reader = open_warm("a");                                                               \
        change_outside("a");                                                                       \
        CHECK(gives_contents_of(reader, "a") == under_library());                                  \
        CHECK(telling);                                                                            \
        expect_change_seen(reader);                                                                \
    }

static int socket_with_no_peer(void)
{
    int ends[2];
    CHECK(socketpair(AF_UNIX, SOCK_STREAM, 0, ends) == 0 && close(ends[0]) == 0);
    CHECK(signal(SIGPIPE, SIG_IGN) != SIG_ERR);
    return ends[1];
}

static int locked_by_another(void)
{
    CHECK(flock(open("b", O_RDONLY), LOCK_EX) == 0);
    return open("b", O_RDONLY);
}

#define OPEN_B int fd = open("b", O_RDONLY)

TOLD_BY(popen, FILE *child = popen("echo", "r"), fgetc(child) == '\n')
TOLD_BY(another_file, OPEN_B, pread(fd, &(char){0}, 1, 0) == 1)
TOLD_BY(the_end_of_a_cached_file, int fd = open_warm("b"), pread(fd, &(char){0}, 1, FILE_SIZE) == 0)
TOLD_BY(fstat, OPEN_B, fstat(fd, &(struct stat){0}) == 0)
TOLD_BY(a_seek_to_the_end, OPEN_B, lseek(fd, 0, SEEK_END) == FILE_SIZE)
TOLD_BY(a_lock_that_fails, int fd = locked_by_another(), flock(fd, LOCK_EX | LOCK_NB) == -1)
TOLD_BY(a_broken_pipe, int fd = socket_with_no_peer(), write(fd, "", 1) == -1)
TOLD_BY(a_process_that_lives, pid_t self = getpid(), kill(self, 0) == 0)
TOLD_BY(sleeping, (void)0, usleep(1) == 0)

/* The flag is in a block that was never read, so it comes from the kernel. */
SCENARIO(told_by_a_miss_in_the_same_file)
{
    char flag = 0;
    char bytes[8];
    int fd = open("a", O_RDONLY);
    CHECK(pread(fd, bytes, sizeof bytes, BLOCK) == sizeof bytes);
    CHECK_HITS(CHECK(pread(fd, bytes, sizeof bytes, BLOCK) == sizeof bytes));
    change_outside("a");
    CHECK(unseen(SYS_pwrite64, unseen_open("a", O_WRONLY), "!", 1, 0) == 1);
    CHECK(pread(fd, &flag, 1, 0) == 1 && flag == '!');
    CHECK(pread(fd, bytes, sizeof bytes, BLOCK) == sizeof bytes);
    CHECK(memcmp(bytes, contents_of("a") + BLOCK, sizeof bytes) != 0);
}

SCENARIO(a_hit_that_the_check_refutes_leaves_the_buffer_alone)
{
    char bytes[8] = "1234567";
    int fd = open_warm("a");
    CHECK(unseen(SYS_truncate, "a", 2) == 0 && usleep(1) == 0);
    CHECK(pread(fd, bytes, sizeof bytes, 0) == 2 && strcmp(bytes + 2, "34567") == 0);
}

SCENARIO(a_read_after_a_barrier_does_not_stop_at_the_old_end)
{
    char bytes[8];
    int fd = open_warm("a");
    CHECK(unseen(SYS_pwrite64, unseen_open("a", O_WRONLY), "123", 3, FILE_SIZE) == 3);
    CHECK(usleep(1) == 0 && pread(fd, bytes, sizeof bytes, FILE_SIZE - 1) == 4);
}

SCENARIO(a_mapping_that_cannot_write_can_still_tell)
{
    CHECK(mmap(NULL, BLOCK, PROT_READ, MAP_SHARED, open("b", O_RDONLY), 0) != MAP_FAILED);
    int fd = open_warm("a");
    change_outside("a");
    expect_change_seen(fd);
}

static volatile int signal_value;

static void keep_value(int number, siginfo_t *info, void *context)
{
    signal_value = context ? number + info->si_value.sival_int : 0;
}

static void keep_number(int number)
{
    signal_value = number;
}

SCENARIO(handlers_are_run_and_reported_as_they_were_given)
{
    struct sigaction action = {.sa_sigaction = keep_value,
                               .sa_flags = (int)(SA_SIGINFO | SA_RESETHAND)};
    struct sigaction previous;
    CHECK(signal(SIGUSR1, keep_number) == SIG_DFL);
    CHECK(sigaction(SIGUSR1, &action, &previous) == 0 && previous.sa_handler == keep_number);
    CHECK(sigaction(SIGUSR1, NULL, &action) == 0 && action.sa_sigaction == keep_value);
    CHECK(sigqueue(getpid(), SIGUSR1, (union sigval){100}) == 0 && signal_value == SIGUSR1 + 100);
    CHECK(sigaction(SIGUSR1, &previous, &action) == 0 && action.sa_handler == SIG_DFL);
    CHECK(system("true") == 0 && raise(SIGUSR1) == 0 && signal_value == SIGUSR1);
    CHECK(signal(SIGUSR1, SIG_IGN) == keep_number && signal(SIGKILL, keep_number) == SIG_ERR);
}

/* These handlers are never run, so any address will do. */
SCENARIO(with_more_handlers_than_relays_every_read_is_checked)
{
    int fd = open_warm("a");
    for (uintptr_t address = BLOCK; address < BLOCK + 1000; address++) {
        sighandler_t previous = signal(SIGUSR2, (sighandler_t)address);
        CHECK(address == BLOCK || (uintptr_t)previous == address - 1);
    }
    warm(fd, "a");
    change_outside("a");
    expect_change_seen(fd);
}

SCENARIO(change_by_native_aio)
{
    aio_context_t context = 0;
    struct io_event event;
    int fd = open("a", O_RDWR);
    struct iocb request = {.aio_lio_opcode = IOCB_CMD_PWRITE,
                           .aio_fildes = (uint32_t)fd,
                           .aio_buf = (uintptr_t) "123",
                           .aio_nbytes = 3};
    if (syscall(SYS_io_setup, 1, &context) != 0) {
        skip("no native AIO");
    }
    warm(fd, "a");
    CHECK(syscall(SYS_io_submit, context, 1, &(struct iocb *){&request}) == 1);
    CHECK(unseen(SYS_io_getevents, context, 1, 1, &event, NULL) == 1 && event.res == 3);
    expect_change_seen(fd);
}

SCENARIO_WITH(change_by_openat2, "SACACHE_FUNCTIONS=read;stat")
{
    int (*open_by)(int, const char *, const uint64_t *, size_t) = dlsym(RTLD_DEFAULT, "openat2");
    int fd = open_warm("a");
    if (!open_by) {
        CHECK(!under_library());
        return;
    }
    CHECK(access("new", F_OK) == -1);
    int made = open_by(AT_FDCWD, "new", (uint64_t[3]){O_WRONLY | O_CREAT, 0600}, 24);
    if (made == -1 && errno == ENOSYS) {
        return;
    }
    CHECK(access("new", F_OK) == 0);
    warm(fd, "a");
    CHECK(open_by(AT_FDCWD, "a", (uint64_t[3]){O_WRONLY | O_TRUNC}, 24) >= 0);
    CHECK(pread(fd, &(char){0}, 1, 0) == 0);
    CHECK(open_by(AT_FDCWD, "a", NULL, 24) == -1 && errno == EFAULT);
}

/* The second store finds its page dirty, and of itself would move no timestamp. */
SCENARIO(change_by_the_mapping_of_another_process)
{
    struct statfs system;
    CHECK(statfs(".", &system) == 0);
    if (system.f_type == OVERLAYFS_SUPER_MAGIC || system.f_type == TMPFS_MAGIC) {
        skip("this file system keeps its pages dirty");
    }
    char *mapping = (char *)unseen(SYS_mmap, NULL, BLOCK, PROT_READ | PROT_WRITE, MAP_SHARED,
                                   unseen_open("a", O_RDWR), 0L);
    *(volatile char *)mapping = contents_of("a")[0];
    age_files();
    int fd = open_warm("a");
    *(volatile char *)mapping = '!';
    CHECK(flock(fd, LOCK_SH) == 0);
    expect_change_seen(fd);
}

enum {
    LONG_WRITE = 1 << 20
};

static char *slow_source;

static void *write_slowly(void *path)
{
    CHECK(unseen(SYS_pwrite64, unseen_open(path, O_WRONLY), slow_source, LONG_WRITE, 0L) ==
          LONG_WRITE);
    return NULL;
}

/* Closing the userfaultfd lets the write go on, with zeros. */
static void *release_write(void *faults)
{
    unseen(SYS_nanosleep, &(struct timespec){.tv_nsec = 500000000}, NULL);
    unseen(SYS_close, *(int *)faults);
    return NULL;
}

/* Returns a userfaultfd that holds up whoever reads the last page of `slow_source`. */
static int make_slow_source(void)
{
    slow_source = mmap(NULL, LONG_WRITE, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    int faults = (int)unseen(SYS_userfaultfd, 0);
    uint64_t page = (uint64_t)getpagesize();
    struct uffdio_register last = {.range = {(uintptr_t)slow_source + LONG_WRITE - page, page},
                                   .mode = UFFDIO_REGISTER_MODE_MISSING};
    if (unseen(SYS_ioctl, faults, UFFDIO_API, &(struct uffdio_api){.api = UFFD_API}) != 0 ||
        unseen(SYS_ioctl, faults, UFFDIO_REGISTER, &last) != 0) {
        skip("no userfaultfd, with which to slow a write down");
    }
    return faults;
}

SCENARIO(change_by_one_write_that_lasts_over_a_second)
{
    pthread_t writer;
    pthread_t releaser;
    struct uffd_msg fault;
    char last = 0;
    int faults = make_slow_source();
    CHECK(unseen(SYS_pwrite64, unseen_open("a", O_WRONLY), "!", 1, LONG_WRITE - 1L) == 1);
    CHECK(pthread_create(&writer, NULL, write_slowly, "a") == 0);
    CHECK(unseen(SYS_read, faults, &fault, sizeof fault) == sizeof fault);
    age_files();
    int fd = open("a", O_RDONLY);
    CHECK(pthread_create(&releaser, NULL, release_write, &faults) == 0);
    CHECK(pread(fd, &last, 1, LONG_WRITE - 1) == 1);
    CHECK_HITS(CHECK(pread(fd, &last, 1, LONG_WRITE - 1) == 1));
    CHECK(pthread_join(writer, NULL) == 0 && flock(fd, LOCK_SH) == 0);
    CHECK(pread(fd, &last, 1, LONG_WRITE - 1) == 1 && last == 0);
}
