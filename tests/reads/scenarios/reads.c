/* Every spelling of read hits, and answers odd arguments and faults as the real call would. */
#include "reads/scenarios/scenario.h"
#include "reads/scenarios/shim.h"

#include <linux/filter.h>
#include <linux/seccomp.h>
#include <signal.h>
#include <stddef.h>
#include <sys/prctl.h>
#include <sys/uio.h>

ssize_t __read_chk(int fd, void *to, size_t size, size_t room);
ssize_t __pread_chk(int fd, void *to, size_t size, off_t offset, size_t room);
ssize_t __pread64_chk(int fd, void *to, size_t size, off_t offset, size_t room);
int __open_2(const char *path, int flags);

enum {
    START = 4000,
    SIZE = 9000,
};

static char bytes[SIZE];
static const struct iovec parts[] = {{bytes, 50}, {NULL, 0}, {bytes + 50, SIZE - 50}};

#define SPELLING(name, call, moves)                                                                \
    SCENARIO(hit_by_##name)                                                                        \
    {                                                                                              \
        int fd = open_warm("a");                                                                   \
        CHECK(lseek(fd, START, SEEK_SET) == START);                                                \
        CHECK_HITS(errno = EDOM; CHECK((call) == SIZE && errno == EDOM));                          \
        CHECK(memcmp(bytes, contents_of("a") + START, SIZE) == 0);                                 \
        CHECK(lseek(fd, 0, SEEK_CUR) == START + (moves)*SIZE);                                     \
    }

SPELLING(read, read(fd, bytes, SIZE), true)
SPELLING(read_chk, __read_chk(fd, bytes, SIZE, SIZE), true)
SPELLING(readv, readv(fd, parts, 3), true)
SPELLING(pread, pread(fd, bytes, SIZE, START), false)
SPELLING(pread64, pread64(fd, bytes, SIZE, START), false)
SPELLING(pread_chk, __pread_chk(fd, bytes, SIZE, START, SIZE), false)
SPELLING(pread64_chk, __pread64_chk(fd, bytes, SIZE, START, SIZE), false)
SPELLING(preadv, preadv(fd, parts, 3, START), false)
SPELLING(preadv64, preadv64(fd, parts, 3, START), false)
SPELLING(preadv2, preadv2(fd, parts, 3, START, 0), false)
SPELLING(preadv64v2, preadv64v2(fd, parts, 3, START, 0), false)
SPELLING(preadv2_at_the_offset, preadv2(fd, parts, 3, -1, 0), true)

SCENARIO(the_fortified_spellings_still_check)
{
    int fd = warm(__open_2("a", O_RDONLY), "a");
    for (int spelling = 0; spelling < 4; spelling++) {
        if (fork() == 0) {
            prctl(PR_SET_DUMPABLE, 0);
            close(STDERR_FILENO);
            _exit(spelling == 0   ? __read_chk(fd, bytes, 2, 1) < 0
                  : spelling == 1 ? __pread_chk(fd, bytes, 2, 0, 1) < 0
                  : spelling == 2 ? __pread64_chk(fd, bytes, 2, 0, 1) < 0
                                  : __open_2("c", O_CREAT) < 0);
        }
        int status = 0;
        CHECK(wait(&status) > 0 && WIFSIGNALED(status) && WTERMSIG(status) == SIGABRT);
    }
}

SCENARIO(odd_arguments_get_the_kernels_answer)
{
    int fd = open_warm("a");
    void *volatile nowhere = NULL;
    volatile int negative = -1;
    CHECK(pread(fd, bytes, 0, 0) == 0 && read(fd, bytes, 0) == 0 && readv(fd, parts, 0) == 0);
    CHECK(pread(fd, bytes, 1, -1) == -1 && errno == EINVAL);
    CHECK(pread(fd, bytes, 2, __INT64_MAX__) == -1 && errno == EINVAL);
    CHECK(pread(fd, nowhere, 1, 0) == -1 && errno == EFAULT);
    CHECK(read(fd, nowhere, 1) == -1 && errno == EFAULT);
    CHECK(readv(fd, nowhere, 1) == -1 && errno == EFAULT);
    CHECK(readv(fd, parts, negative) == -1 && errno == EINVAL);
    CHECK(preadv2(fd, parts, 3, 0, 1 << 30) == -1 && errno == EOPNOTSUPP);
    CHECK(pread(fd, bytes, SIZE, FILE_SIZE - 1) == 1 && pread(fd, bytes, 1, FILE_SIZE) == 0);
    CHECK(lseek(fd, 0, SEEK_CUR) == 0);
}

/* From here on, any other system call kills the process. */
static void allow_only(unsigned number)
{
    struct sock_filter rules[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, number, 2, 0),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_exit_group, 1, 0),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_KILL_PROCESS),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
    };
    if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) != 0 ||
        prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &(struct sock_fprog){5, rules}) != 0) {
        skip("no seccomp here");
    }
}

SCENARIO_WITH(a_pread_hit_makes_no_system_call, "SACACHE_TTL=1h SACACHE_ADAPT=1")
{
    int fd = open_warm("a");
    allow_only(under_library() ? SYS_exit_group : SYS_pread64);
    for (int i = 0; i < 1000; i++) {
        CHECK(pread(fd, bytes, SIZE, i) == SIZE && bytes[0] == contents_of("a")[i]);
    }
    _exit(0);
}

static int calls;

static void count_call(long number, const long *arguments)
{
    (void)number, (void)arguments;
    calls++;
}

SCENARIO_WITH(a_read_hit_makes_one_system_call, "SACACHE_TTL=1h")
{
    int fd = open_warm("a");
    shim_after_syscall = count_call;
    allow_only(under_library() ? SYS_lseek : SYS_read);
    int reads = 0;
    for (ssize_t done = 0; done < FILE_SIZE; reads++) {
        ssize_t got = read(fd, bytes, 777);
        CHECK(got > 0 && memcmp(bytes, contents_of("a") + done, (size_t)got) == 0);
        done += got;
    }
    _exit(calls > reads);
}

static ssize_t fall_short(int fd, void *to, size_t size, off_t offset)
{
    return unseen(SYS_pread64, fd, to, size < 1000 ? size : 1000, offset);
}

static ssize_t fail_in_second_block(int fd, void *to, size_t size, off_t offset)
{
    if (offset < 2 * BLOCK && offset + (off_t)size > BLOCK + 100) {
        errno = EIO;
        return -1;
    }
    return unseen(SYS_pread64, fd, to, size, offset);
}

SCENARIO(a_short_read_is_passed_on_and_not_taken_for_the_end)
{
    int fd = open("a", O_RDONLY);
    shim_pread = fall_short;
    CHECK(pread(fd, bytes, SIZE, 0) == 1000 && memcmp(bytes, contents_of("a"), 1000) == 0);
    CHECK(pread(fd, bytes, 10, 2000) == 10 && memcmp(bytes, contents_of("a") + 2000, 10) == 0);
    shim_pread = NULL;
    warm(fd, "a");
}

SCENARIO(an_error_is_passed_on_only_if_it_is_in_the_bytes_asked_for)
{
    int fd = open("a", O_RDONLY);
    shim_pread = fail_in_second_block;
    CHECK(pread(fd, bytes, BLOCK, BLOCK) == -1 && errno == EIO);
    CHECK(pread(fd, bytes, 10, BLOCK + 200) == -1 && errno == EIO);
    errno = EDOM;
    CHECK(pread(fd, bytes, 100, BLOCK) == 100 && errno == EDOM);
    shim_pread = NULL;
    warm(fd, "a");
}

SCENARIO_WITH(blocks_of_any_size_give_the_same_bytes, "SACACHE_BLOCK=1000")
{
    int fd = open_warm("a");
    for (off_t offset = 0; offset < FILE_SIZE - SIZE; offset += 499) {
        CHECK_HITS(CHECK(preadv(fd, parts, 3, offset) == SIZE));
        CHECK(memcmp(bytes, contents_of("a") + offset, SIZE) == 0);
    }
}

SCENARIO_WITH(only_the_function_named_is_cached, "SACACHE_FUNCTIONS=pread")
{
    int fd = open_warm("a");
    CHECK_NOT_CACHED(CHECK(read(fd, bytes, SIZE) == SIZE));
}

SCENARIO_WITH(nothing_is_cached_when_disabled, "SACACHE_DISABLE=yes")
{
    int fd = open("a", O_RDONLY);
    CHECK(gives_contents_of(fd, "a"));
    CHECK_NOT_CACHED(CHECK(gives_contents_of(fd, "a")));
}
