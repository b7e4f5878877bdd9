/*
 * stress --prepare | ROUNDS: threads read "data" while signals, jumps, forks and cancellations keep
 * coming. It fails on a wrong byte, and an alarm ends it if it hangs.
 */
#include "support/random.h"

#include <fcntl.h>
#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/uio.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    WORDS = 100 * 512,
    READ_WORDS_MAX = 1200,
    THREADS = 3,
    SECONDS_MAX = 120,
};

static int shared_fd;
static atomic_ulong reads;
static _Thread_local sigjmp_buf restart;
static _Thread_local volatile bool may_jump;

static void require(bool condition, int status)
{
    if (!condition) {
        _exit(status);
    }
}

/* Word n of the file holds hash_mix(n). With `own_fd` at -1, it reads by pread. */
static void read_and_check(int own_fd)
{
    uint64_t words[READ_WORDS_MAX];
    struct random random = {hash_mix(reads++)};
    size_t count = 1 + random_below(&random, READ_WORDS_MAX);
    size_t first = random_below(&random, WORDS - count);
    size_t size = count * sizeof *words;
    off_t offset = (off_t)(first * sizeof *words);
    require(own_fd < 0 || lseek(own_fd, offset, SEEK_SET) == offset, 10);
    require((own_fd < 0 ? pread(shared_fd, words, size, offset) : read(own_fd, words, size)) ==
                (ssize_t)size,
            11);
    for (size_t i = 0; i < count; i++) {
        require(words[i] == hash_mix(first + i), 12);
    }
}

static void read_in_handler(int number)
{
    read_and_check(-1);
    if (number == SIGUSR2 && may_jump) {
        siglongjmp(restart, 1);
    }
}

struct reader {
    pthread_t thread;
    int fd;
    atomic_ulong progress;
};

static void *keep_reading(void *argument)
{
    struct reader *reader = argument;
    if (sigsetjmp(restart, 1)) {
        /* A jump out of a system call leaves glibc's cancellation asynchronous. */
        pthread_setcanceltype(PTHREAD_CANCEL_DEFERRED, NULL);
    }
    may_jump = true;
    for (;;) {
        read_and_check(reader->progress++ % 2 ? reader->fd : -1);
    }
    return NULL;
}

static void wait_for_progress(struct reader *reader)
{
    for (unsigned long before = reader->progress; reader->progress < before + 3;) {
        usleep(50);
    }
}

static void start(struct reader *reader)
{
    require(pthread_create(&reader->thread, NULL, keep_reading, reader) == 0, 13);
    wait_for_progress(reader);
}

static void read_in_child(void)
{
    int status = -1;
    if (fork() == 0) {
        alarm(SECONDS_MAX);
        for (int i = 0; i < 100; i++) {
            read_and_check(-1);
        }
        _exit(0);
    }
    require(wait(&status) > 0 && status == 0, 14);
}

static void disturb(struct reader *reader, int round)
{
    for (int i = 0; i < 10; i++) {
        pthread_kill(reader->thread, i % 2 ? SIGUSR2 : SIGUSR1);
        usleep(20);
    }
    wait_for_progress(reader);
    if (round % 2) {
        read_in_child();
    } else {
        pthread_cancel(reader->thread);
        pthread_join(reader->thread, NULL);
        start(reader);
    }
}

static int prepare(void)
{
    for (uint64_t i = 0; i < WORDS; i++) {
        fwrite(&(uint64_t){hash_mix(i)}, sizeof i, 1, stdout);
    }
    return EXIT_SUCCESS;
}

int main(int count, char **arguments)
{
    static struct reader readers[THREADS];
    int rounds = count == 2 ? atoi(arguments[1]) : 0;
    if (!rounds) {
        return prepare();
    }
    alarm(SECONDS_MAX);
    shared_fd = open("data", O_RDONLY);
    struct sigaction action = {.sa_handler = read_in_handler, .sa_flags = SA_RESTART};
    sigaction(SIGUSR1, &action, NULL);
    sigaction(SIGUSR2, &action, NULL);
    for (int i = 0; i < THREADS; i++) {
        readers[i].fd = open("data", O_RDONLY);
        start(&readers[i]);
    }
    for (int round = 0; round < rounds; round++) {
        disturb(&readers[round % THREADS], round);
    }
    for (int i = 0; i < THREADS; i++) {
        wait_for_progress(&readers[i]);
        pthread_cancel(readers[i].thread);
        pthread_join(readers[i].thread, NULL);
    }
    /* A lock that was left held would now show in the counts of preadv, which nobody else calls. */
    for (int i = 0; i < 2 * WORDS / 512; i++) {
        uint64_t word = 0;
        require(preadv(shared_fd, &(struct iovec){&word, sizeof word}, 1, i / 2 * 4096) > 0, 15);
    }
    return EXIT_SUCCESS;
}
