/* What the process changes through libc, its next read sees. */
#include "reads/scenarios/scenario.h"
#include "reads/scenarios/shim.h"

#include <aio.h>
#include <linux/fs.h>
#include <pthread.h>
#include <signal.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/sendfile.h>
#include <sys/uio.h>
#include <wchar.h>

/* `fd` is a second descriptor of "a", and `other` one of "b". Opening later would refresh. */
#define CHANGE(name, condition)                                                                    \
    SCENARIO(change_by_##name)                                                                     \
    {                                                                                              \
        int fd = open("a", O_RDWR);                                                                \
        int other = open("b", O_RDONLY);                                                           \
        int reader = open_warm("a");                                                               \
        CHECK(condition);                                                                          \
        expect_change_seen(reader);                                                                \
        CHECK(close(fd) == 0 && close(other) == 0);                                                \
    }

static const struct iovec parts[] = {{"12", 2}, {"345", 3}};

CHANGE(write, write(fd, "123", 3) == 3)
CHANGE(pwrite, pwrite(fd, "123", 3, 9000) == 3)
CHANGE(pwrite64, pwrite64(fd, "123", 3, 9000) == 3)
CHANGE(appending, pwrite(fd, "123", 3, FILE_SIZE) == 3)
CHANGE(writev, writev(fd, parts, 2) == 5)
CHANGE(pwritev, pwritev(fd, parts, 2, 9000) == 5)
CHANGE(pwritev64, pwritev64(fd, parts, 2, 9000) == 5)
CHANGE(pwritev2, pwritev2(fd, parts, 2, -1, 0) == 5)
CHANGE(pwritev64v2, pwritev64v2(fd, parts, 2, 0, RWF_APPEND) == 5)
CHANGE(dprintf, dprintf(fd, "%d", 123) == 3)
CHANGE(ftruncate, ftruncate(fd, 5000) == 0)
CHANGE(ftruncate64, ftruncate64(fd, FILE_SIZE + 1) == 0)
CHANGE(truncate, truncate("a", 5000) == 0)
CHANGE(truncating_a_second_link, truncate64("a-link", 5000) == 0)
CHANGE(opening_to_truncate, open("a", O_WRONLY | O_TRUNC) >= 0)
CHANGE(creat, creat("a", 0600) >= 0)
CHANGE(fopen_to_truncate, fopen("a", "w") != NULL)
CHANGE(fallocate, fallocate(fd, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, 100, 9000) == 0)
CHANGE(posix_fallocate, posix_fallocate(fd, 0, FILE_SIZE + 100) == 0)
CHANGE(sendfile, sendfile(fd, other, NULL, 100) == 100)
CHANGE(sendfile64, sendfile64(fd, other, NULL, 100) == 100)
CHANGE(copy_file_range, copy_file_range(other, NULL, fd, NULL, 100, 0) == 100)
CHANGE(a_duplicate, write(dup(fd), "123", 3) == 3)
CHANGE(a_descriptor_opened_unseen, write(unseen_open("a-link", O_WRONLY), "123", 3) == 3)

static bool splice_into(int fd)
{
    int ends[2];
    return pipe(ends) == 0 && write(ends[1], "123", 3) == 3 &&
           splice(ends[0], NULL, fd, NULL, 3, 0) == 3;
}

CHANGE(splice, splice_into(fd))

/* Few file systems can clone, so the shim does it. */
static int clone_by_hand(int fd, unsigned long request, void *argument)
{
    (void)fd, (void)request, (void)argument;
    change_outside("a");
    return 0;
}

CHANGE(clone, (shim_ioctl = clone_by_hand, ioctl(fd, FICLONE, other) == 0))
CHANGE(clone_range, (shim_ioctl = clone_by_hand, ioctl(fd, FICLONERANGE, NULL) == 0))

static bool write_asynchronously(int fd, bool as_list)
{
    struct aiocb request = {
        .aio_fildes = fd, .aio_lio_opcode = LIO_WRITE, .aio_buf = "123", .aio_nbytes = 3};
    struct aiocb *list[] = {&request};
    return (as_list ? lio_listio(LIO_NOWAIT, list, 1, NULL) : aio_write(&request)) == 0 &&
           aio_suspend((const struct aiocb *const *)list, 1, NULL) == 0 &&
           aio_return(&request) == 3;
}

CHANGE(aio_write, write_asynchronously(fd, false))
CHANGE(lio_listio, write_asynchronously(fd, true))

static bool write_to_stream(int fd, bool wide)
{
    FILE *stream = fdopen(fd, "r+");
    return (wide ? fputws(L"123", stream) : fputs("123", stream)) >= 0 && fflush(stream) == 0;
}

CHANGE(stdio, write_to_stream(fd, false))
CHANGE(wide_stdio, write_to_stream(fd, true))
CHANGE(stdout, dup2(fd, STDOUT_FILENO) > 0 && puts("123") >= 0 && fflush(stdout) == 0)

static int shared_fd;

static void write_in_handler(int number)
{
    (void)number;
    CHECK(write(shared_fd, "123", 3) == 3);
}

static void *write_in_thread(void *unused)
{
    write_in_handler(0);
    return unused;
}

static bool write_elsewhere(int fd, bool in_thread)
{
    pthread_t thread;
    shared_fd = fd;
    if (in_thread) {
        return pthread_create(&thread, NULL, write_in_thread, NULL) == 0 &&
               pthread_join(thread, NULL) == 0;
    }
    return sigaction(SIGUSR1, &(struct sigaction){.sa_handler = write_in_handler}, NULL) == 0 &&
           raise(SIGUSR1) == 0;
}

CHANGE(another_thread, write_elsewhere(fd, true))
CHANGE(a_signal_handler, write_elsewhere(fd, false))

/* The second store finds its page dirty, and so moves no timestamp. */
static void change_through_mapping(int first_protection)
{
    int fd = open("a", O_RDWR);
    int reader = open_warm("a");
    char *mapping = mmap(NULL, BLOCK, first_protection, MAP_SHARED, fd, 0);
    CHECK(close(fd) == 0 && mprotect(mapping, BLOCK, PROT_READ | PROT_WRITE) == 0);
    mapping[0] = '1';
    age_files();
    expect_change_seen(reader);
    mapping[1] = '2';
    expect_change_seen(reader);
}

SCENARIO(change_by_shared_mapping)
{
    change_through_mapping(PROT_READ | PROT_WRITE);
}

SCENARIO(change_by_a_mapping_made_writable_later)
{
    change_through_mapping(PROT_READ);
}

SCENARIO(mappings_that_cannot_write_leave_the_file_cached)
{
    int fd = open_warm("a");
    CHECK(mmap(NULL, BLOCK, PROT_READ, MAP_SHARED, fd, 0) != MAP_FAILED);
    CHECK(mmap(NULL, BLOCK, PROT_WRITE, MAP_PRIVATE, fd, 0) != MAP_FAILED);
    CHECK_HITS(CHECK(gives_contents_of(fd, "a")));
}

SCENARIO(a_written_file_is_cached_again_once_it_is_old)
{
    int fd = warm(open("a", O_RDWR), "a");
    CHECK(pwrite(fd, contents_of("b"), FILE_SIZE, 0) == FILE_SIZE);
    CHECK(gives_contents_of(fd, "b"));
    age_files();
    warm(fd, "b");
}

SCENARIO(writing_one_file_leaves_another_cached)
{
    int writer = open("b", O_WRONLY);
    int fd = open_warm("a");
    CHECK(write(writer, "123", 3) == 3);
    CHECK_HITS(CHECK(gives_contents_of(fd, "a")));
}
