/* Living in the host: its start, its children, its threads and its signals. */
#include "reads/scenarios/scenario.h"
#include "reads/scenarios/shim.h"

#include <dirent.h>
#include <dlfcn.h>
#include <limits.h>
#include <pthread.h>
#include <sched.h>
#include <setjmp.h>
#include <signal.h>
#include <spawn.h>
#include <sys/resource.h>

SCENARIO(a_constructor_that_runs_before_ours_can_read)
{
    CHECK(memcmp(shim_early_bytes, contents_of("a"), sizeof shim_early_bytes) == 0);
    open_warm("a");
}

static int entries_in(const char *path)
{
    struct dirent **names = NULL;
    return scandir(path, &names, NULL, NULL) - 2;
}

SCENARIO_WITH(the_library_keeps_no_descriptor_thread_or_handler, "SACACHE_LOG=log SACACHE_TRACE=t")
{
    int fd = open_warm("a");
    printf("descriptor %d of %d\n", fd, entries_in("/proc/self/fd"));
    CHECK(entries_in("/proc/self/task") == 1);
    for (int number = 1; number < NSIG; number++) {
        struct sigaction action = {0};
        sigaction(number, NULL, &action);
        CHECK(action.sa_handler == SIG_DFL || action.sa_handler == SIG_IGN);
    }
    CHECK(dlerror() == NULL);
}

static int fd_of_a;
static int fd_of_b;

static int shuffle_descriptors(void *unused)
{
    (void)unused;
    dup2(fd_of_b, fd_of_a);
    bool right = gives_contents_of(fd_of_a, "b");
    close(fd_of_b);
    _exit(!right || open("a", O_RDONLY) != fd_of_b || !gives_contents_of(fd_of_b, "a"));
}

static pid_t start_by_vfork(void)
{
    pid_t child = vfork(); /* NOLINT(clang-analyzer-security.insecureAPI.vfork) */
    if (child == 0) {
        shuffle_descriptors(NULL); /* NOLINT(clang-analyzer-unix.Vfork) */
    }
    return child;
}

static pid_t start_by_clone(void)
{
    static _Alignas(16) char stack[1 << 18];
    return clone(shuffle_descriptors, stack + sizeof stack, CLONE_VM | CLONE_VFORK | SIGCHLD, NULL);
}

static pid_t start_by_spawn(void)
{
    pid_t child = -1;
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, fd_of_b, fd_of_a);
    CHECK(posix_spawnp(&child, "true", &actions, NULL, (char *[]){"true", NULL}, environ) == 0);
    return child;
}

static pid_t start_by(pid_t (*fork_function)(void))
{
    pid_t child = fork_function();
    if (child == 0) {
        warm(fd_of_a, "a");
        shuffle_descriptors(NULL);
    }
    return child;
}

#define CHILD(name, start)                                                                         \
    SCENARIO(a_child_of_##name##_leaves_the_parents_descriptors_alone)                             \
    {                                                                                              \
        fd_of_a = open_warm("a");                                                                  \
        fd_of_b = open_warm("b");                                                                  \
        pid_t child = (start);                                                                     \
        CHECK_HITS(CHECK(gives_contents_of(fd_of_a, "a") && gives_contents_of(fd_of_b, "b")));     \
        expect_success_of(child);                                                                  \
    }

CHILD(vfork, start_by_vfork())
CHILD(clone, start_by_clone())
CHILD(posix_spawn, start_by_spawn())
CHILD(fork, start_by(fork))
#if __GLIBC_PREREQ(2, 34)
CHILD(_Fork, start_by(_Fork))
#endif

static void *read_while_cancelled(void *positional)
{
    char bytes[10];
    pthread_cancel(pthread_self());
    return (void *)(positional ? pread(fd_of_a, bytes, 10, 0) : read(fd_of_a, bytes, 10));
}

static void *in_thread(void *(*function)(void *), void *argument, size_t stack_size)
{
    pthread_t thread;
    pthread_attr_t attributes;
    void *result = NULL;
    pthread_attr_init(&attributes);
    CHECK(pthread_attr_setstacksize(&attributes, stack_size) == 0);
    CHECK(pthread_create(&thread, &attributes, function, argument) == 0);
    CHECK(pthread_join(thread, &result) == 0);
    return result;
}

SCENARIO(a_hit_is_a_cancellation_point)
{
    fd_of_a = open_warm("a");
    CHECK(in_thread(read_while_cancelled, "pread", 1 << 20) == PTHREAD_CANCELED);
    CHECK(in_thread(read_while_cancelled, NULL, 1 << 20) == PTHREAD_CANCELED);
    CHECK(lseek(fd_of_a, 0, SEEK_CUR) == 0);
    open_warm("b");
}

static void *read_twice(void *unused)
{
    static char bytes[FILE_SIZE];
    int fd = open("a", O_RDONLY);
    CHECK(read(fd, bytes, FILE_SIZE) == FILE_SIZE && pread(fd, bytes, FILE_SIZE, 0) == FILE_SIZE);
    return unused;
}

SCENARIO_WITH(the_smallest_stack_is_enough, "SACACHE_LOG=log SACACHE_TRACE=trace SACACHE_PATHS=.")
{
    in_thread(read_twice, NULL, (size_t)PTHREAD_STACK_MIN);
    int fd = open("a", O_RDONLY);
    CHECK_HITS(CHECK(gives_contents_of(fd, "a")));
}

static sigjmp_buf way_out;

static void jump_out(int number)
{
    (void)number;
    CHECK(gives_contents_of(fd_of_b, "b"));
    siglongjmp(way_out, 1);
}

static ssize_t interrupt(int fd, void *to, size_t size, off_t offset)
{
    if (fd == fd_of_a) {
        raise(SIGUSR1);
    }
    return unseen(SYS_pread64, fd, to, size, offset);
}

SCENARIO(jumping_out_of_many_misses_loses_nothing)
{
    fd_of_a = open("a", O_RDONLY);
    fd_of_b = open("b", O_RDONLY);
    sigaction(SIGUSR1, &(struct sigaction){.sa_handler = jump_out}, NULL);
    shim_pread = interrupt;
    for (volatile int i = 0; i < 200; i++) {
        if (sigsetjmp(way_out, 1) == 0) {
            CHECK(!gives_contents_of(fd_of_a, "a") && false /* not reached */);
        }
    }
    shim_pread = NULL;
    warm(fd_of_a, "a");
}

SCENARIO(with_no_memory_left_reads_are_still_right)
{
    int fd = open("a", O_RDONLY);
    struct rlimit limit;
    CHECK(gives_what_kernel_does(open("/dev/zero", O_RDONLY)) && getrlimit(RLIMIT_AS, &limit) == 0);
    CHECK(setrlimit(RLIMIT_AS, &(struct rlimit){1 << 20, limit.rlim_max}) == 0);
    for (int i = 0; i < 3; i++) {
        CHECK_NOT_CACHED(errno = EDOM; CHECK(gives_contents_of(fd, "a") && errno == EDOM));
    }
    CHECK(setrlimit(RLIMIT_AS, &limit) == 0);
    warm(fd, "a");
}
