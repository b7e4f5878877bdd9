/*
 * reader STEP...: reads blocks of 4 KiB as the steps say, and prints a checksum of them.
 *
 *   open:FILE                    the file for the steps that follow
 *   loop:FIRST:COUNT:PASSES      by pread
 *   stream:PASSES                the whole file by read, opened anew for each pass
 *   restart                      the checksum
 *   run:COMMAND  close  share-memory  lock  sleep:MILLISECONDS  chdir:FOLDER  fork  close-stderr
 *   _exit  quick_exit  kill  exec:PROGRAM
 */
#include <dlfcn.h>
#include <err.h>
#include <fcntl.h>
#include <gnu/lib-names.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

static const char *path = "";
static int fd = -1;
static unsigned long checksum;
static unsigned long block[4096 / sizeof checksum];

static ssize_t add(ssize_t size)
{
    if (size < 0) {
        err(1, "%s", path);
    }
    for (size_t i = 0; i < (size_t)size / sizeof *block; i += 16) {
        checksum = checksum * 31 + block[i];
    }
    return size;
}

static void loop(char *numbers)
{
    long first = strtol(numbers, &numbers, 10);
    long count = strtol(numbers + 1, &numbers, 10);
    for (long i = 0, end = count * strtol(numbers + 1, NULL, 10); i < end; i++) {
        add(pread(fd, block, sizeof block, (first + i % count) * (off_t)sizeof block));
    }
}

static void stream(long passes)
{
    while (passes--) {
        int own = open(path, O_RDONLY);
        while (add(read(own, block, sizeof block))) {
        }
        close(own);
    }
}

/* By libc's own functions, since a child that the library sees would refresh the cache. */
static void run_unseen(char *command)
{
    void *libc = dlopen(LIBC_SO, RTLD_LAZY);
    long (*unseen)(long, ...) = dlsym(libc, "syscall");
    __typeof__(&posix_spawnp) spawn = dlsym(libc, "posix_spawnp");
    pid_t child;
    if (spawn(&child, "sh", NULL, NULL, (char *[]){"sh", "-c", command, NULL}, NULL) != 0 ||
        unseen(SYS_wait4, child, NULL, 0, NULL) != child) {
        err(1, "%s", command);
    }
}

static int take_step(const char *name, char *argument)
{
    if (strcmp(name, "open") == 0) {
        fd = open(path = argument, O_RDONLY);
    } else if (strcmp(name, "loop") == 0) {
        loop(argument);
    } else if (strcmp(name, "stream") == 0) {
        stream(atol(argument));
    } else if (strcmp(name, "run") == 0) {
        run_unseen(argument);
    } else if (strcmp(name, "close") == 0) {
        return close(fd);
    } else if (strcmp(name, "restart") == 0) {
        checksum = 0;
    } else if (strcmp(name, "share-memory") == 0) {
        return -(mmap(NULL, 1, PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0) == MAP_FAILED);
    } else if (strcmp(name, "lock") == 0) {
        return flock(fd, LOCK_SH);
    } else if (strcmp(name, "sleep") == 0) {
        usleep((useconds_t)atol(argument) * 1000);
    } else if (strcmp(name, "chdir") == 0) {
        return chdir(argument);
    } else if (strcmp(name, "fork") == 0) {
        return fork() == 0 || wait(NULL) > 0 ? 0 : -1;
    } else if (strcmp(name, "close-stderr") == 0) {
        return close(STDERR_FILENO) == 0 && creat("takes-stderr", 0600) == STDERR_FILENO ? 0 : -1;
    } else if (strcmp(name, "_exit") == 0) {
        _exit(0);
    } else if (strcmp(name, "quick_exit") == 0) {
        quick_exit(0);
    } else if (strcmp(name, "kill") == 0) {
        raise(SIGKILL);
    } else {
        return strcmp(name, "exec") == 0 ? execlp(argument, argument, NULL) : -1;
    }
    return 0;
}

int main(int count, char **steps)
{
    for (int i = 1; i < count && strcmp(steps[i], "--") != 0; i++) {
        char *argument = strchrnul(steps[i], ':');
        if (*argument) {
            *argument++ = '\0';
        }
        if (take_step(steps[i], argument) != 0) {
            err(1, "%s", steps[i]);
        }
    }
    printf("%lx\n", checksum);
}
