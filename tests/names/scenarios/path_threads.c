/* Questions and changes from threads, signal handlers and children, while rehashes keep coming. */
#include "names/scenarios/paths.h"

#include <limits.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/time.h>

enum {
    THREADS = 3,
    ROUNDS = 1500,
};

static atomic_long hits;
static atomic_long signals;

static void look_in_handler(int number)
{
    (void)number;
    int saved_errno = errno;
    struct stat status;
    CHECK(stat("b", &status) == 0 && status.st_size == FILE_SIZE);
    CHECK(access("missing", F_OK) == -1 && errno == ENOENT);
    signals++;
    errno = saved_errno;
}

static void expect_size(const char *path, off_t size)
{
    for (int i = 0; i < 4; i++) {
        struct stat status;
        long before = spy_calls;
        errno = EDOM;
        int result = stat(path, &status);
        CHECK(size < 0 ? result == -1 && errno == ENOENT
                       : result == 0 && status.st_size == size && errno == EDOM);
        hits += spy_calls == before;
    }
}

static void *churn(void *name)
{
    for (int round = 0; round < ROUNDS; round++) {
        int fd = creat(name, 0600);
        for (off_t size = 0; size < 3; size++) {
            expect_size(name, size);
            CHECK(write(fd, "x", 1) == 1);
        }
        CHECK(close(fd) == 0 && unlink(name) == 0);
        expect_size(name, -1);
    }
    return NULL;
}

static void storm(void)
{
    static char names[THREADS][2] = {"x", "y", "z"};
    pthread_t threads[THREADS];
    sigaction(SIGPROF, &(struct sigaction){.sa_handler = look_in_handler, .sa_flags = SA_RESTART},
              NULL);
    setitimer(ITIMER_PROF, &(struct itimerval){{0, 500}, {0, 500}}, NULL);
    for (int i = 0; i < THREADS; i++) {
        CHECK(pthread_create(&threads[i], NULL, churn, names[i]) == 0);
    }
    for (int i = 0; i < 40; i++) {
        pid_t child = fork();
        if (child == 0) {
            expect_size("b", FILE_SIZE);
            _exit(0);
        }
        expect_success_of(child);
    }
    for (int i = 0; i < THREADS; i++) {
        pthread_join(threads[i], NULL);
    }
    CHECK(signals > 0 && (hits > ROUNDS) == under_library());
}

#define TINY "SACACHE_ENTRIES=32 SACACHE_WAYS=4 SACACHE_REHASH_PERIOD=16"

PATH_SCENARIO_WITH(paths_in_a_storm, TINY)
{
    storm();
}

/* Another thread's change must not be taken for a wrong answer. */
PATH_SCENARIO_WITH(verification_is_quiet_while_a_thread_writes, "SACACHE_VERIFY=1")
{
    pthread_t thread;
    struct stat status;
    CHECK(pthread_create(&thread, NULL, churn, "x") == 0);
    while (pthread_tryjoin_np(thread, NULL) != 0) {
        stat("x", &status);
    }
}

static void *look_on_small_stack(void *unused)
{
    char *path = NULL;
    for (int round = 0; round < 2; round++) {
        warm_path("a");
        free(path);
        CHECK((path = realpath("a", NULL)));
    }
    free(path);
    return unused;
}

PATH_SCENARIO(paths_fit_the_smallest_stack)
{
    pthread_attr_t small;
    pthread_attr_init(&small);
    CHECK(pthread_attr_setstacksize(&small, (size_t)PTHREAD_STACK_MIN) == 0);
    CHECK(pthread_setattr_default_np(&small) == 0);
    in_thread(look_on_small_stack, NULL);
}
