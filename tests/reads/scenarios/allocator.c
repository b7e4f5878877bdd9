/* mimalloc is loaded only where it is needed, and safe. */
#include "reads/scenarios/scenario.h"

#include <dlfcn.h>
#include <pthread.h>
#include <signal.h>

enum {
    LARGE_FILE = 80 << 20
};

static bool has_mimalloc(int mode)
{
    return dlopen("libmimalloc.so.2", RTLD_LAZY | mode) ||
           dlopen("libmimalloc.so.3", RTLD_LAZY | mode);
}

static void fill_table(int signal_number)
{
    static char bytes[1 << 16];
    int fd = unseen_open("large", O_RDONLY);
    (void)signal_number;
    for (off_t at = 0; at < LARGE_FILE; at += (off_t)sizeof bytes) {
        CHECK(pread(fd, bytes, sizeof bytes, at) == sizeof bytes);
    }
    CHECK_HITS(CHECK(pread(fd, bytes, 1, LARGE_FILE - 1) == 1));
}

static void *fill_in_thread(void *unused)
{
    fill_table(0);
    return unused;
}

static void expect_loaded(bool expected)
{
    bool loaded = has_mimalloc(RTLD_NOLOAD);
    CHECK(loaded == (expected && under_library() && has_mimalloc(0)));
}

#define FILLED(name, loads, filling)                                                               \
    SCENARIO(name)                                                                                 \
    {                                                                                              \
        CHECK(unseen(SYS_ftruncate, unseen_open("large", O_WRONLY | O_CREAT), LARGE_FILE) == 0);   \
        age_files();                                                                               \
        open_warm("a");                                                                            \
        expect_loaded(false);                                                                      \
        filling;                                                                                   \
        expect_loaded(loads);                                                                      \
    }

static pthread_t thread;

FILLED(mimalloc_is_loaded_once_the_table_is_large, true, fill_table(0))
FILLED(mimalloc_is_not_loaded_in_a_handler, false,
       CHECK(sigaction(SIGUSR1, &(struct sigaction){.sa_handler = fill_table}, NULL) == 0 &&
             raise(SIGUSR1) == 0))
FILLED(mimalloc_is_not_loaded_among_threads, false,
       CHECK(pthread_create(&thread, NULL, fill_in_thread, NULL) == 0 &&
             pthread_join(thread, NULL) == 0))

SCENARIO_WITH(mimalloc_is_loaded_ahead_for_a_larger_table, "SACACHE_MEMORY=1G")
{
    expect_loaded(true);
}
