/* Each function that we export and an old glibc lacks must work for a program that finds it. */
#include "support/check.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/single_threaded.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#define CALL(name, ...) ((int (*)(long, ...))find(name))(__VA_ARGS__)

static void *find(const char *name)
{
    void *function = dlsym(RTLD_DEFAULT, name);
    CHECK(function);
    return function;
}

static void check_status(const char *stat, const char *lstat, const char *fstat, const char *at)
{
    struct stat status;
    int fd = open("pipe", O_PATH);
    CHECK(CALL(stat, (long)"link", &status) == 0 && S_ISFIFO(status.st_mode));
    CHECK(CALL(lstat, (long)"link", &status) == 0 && S_ISLNK(status.st_mode));
    CHECK(CALL(fstat, fd, &status) == 0 && S_ISFIFO(status.st_mode));
    CHECK(CALL(at, AT_FDCWD, "link", &status, AT_SYMLINK_NOFOLLOW) == 0 && S_ISLNK(status.st_mode));
    CHECK(CALL(stat, (long)"absent", &status) == -1 && errno == ENOENT);
    close(fd);
}

static void check_listing(void)
{
    char entries[1024];
    int size = CALL("getdents64", open(".", O_RDONLY), entries, sizeof entries);
    CHECK(size > 0 && memmem(entries, (size_t)size, "second", sizeof "second"));
}

static void check_closing(void)
{
    CHECK(dup2(0, 20) == 20 && dup2(0, 21) == 21 && dup2(0, 200) == 200);
    CALL("closefrom", 21);
    CHECK(fcntl(20, F_GETFD) == 0 && fcntl(21, F_GETFD) == -1 && fcntl(200, F_GETFD) == -1);
}

static void check_fork(void)
{
    int status = 0;
    pid_t child = CALL("_Fork", 0);
    if (child == 0) {
        _exit(7);
    }
    CHECK(child > 0 && waitpid(child, &status, 0) == child && WEXITSTATUS(status) == 7);
}

static void *expect_threads(void *unused)
{
    CHECK(!__libc_single_threaded);
    return unused;
}

/* An old glibc lacks the variable, and src/compat reads the thread's descriptor instead. */
static void check_single_threaded(void)
{
    pthread_t thread;
    CHECK(__libc_single_threaded);
    CHECK(pthread_create(&thread, NULL, expect_threads, NULL) == 0);
    expect_threads(NULL);
    CHECK(pthread_join(thread, NULL) == 0);
}

int main(void)
{
    CHECK(CALL("mknod", (long)"pipe", S_IFIFO | 0600, 0L) == 0 && symlink("pipe", "link") == 0);
    CHECK(CALL("mknodat", AT_FDCWD, "second", S_IFREG | 0600, 0L) == 0);
    check_status("stat", "lstat", "fstat", "fstatat");
    check_status("stat64", "lstat64", "fstat64", "fstatat64");
    check_listing();
    check_closing();
    check_fork();
    check_single_threaded();
    return 0;
}
