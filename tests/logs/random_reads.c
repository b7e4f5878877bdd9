/*
 * random_reads FILE BLOCKS READS [threads|forks|kill]: reads seeded random blocks of 4 KiB, a third
 * of them by read and the rest by pread. With threads or forks, each of 3 more does as many preads.
 */
#include <err.h>
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    BLOCK = 4096,
    OTHERS = 3
};

static int fd;
static int block_count;
static long read_count;

static void visit(unsigned seed, bool may_seek)
{
    char bytes[BLOCK];
    for (long i = 0; i < read_count; i++) {
        off_t offset = (off_t)(rand_r(&seed) % (1 + rand_r(&seed) % block_count)) * BLOCK;
        bool seeks = may_seek && i % 3 == 0 && lseek(fd, offset, SEEK_SET) == offset;
        if ((seeks ? read(fd, bytes, BLOCK) : pread(fd, bytes, BLOCK, offset)) != BLOCK) {
            err(1, "read");
        }
    }
}

static void *visit_in_thread(void *seed)
{
    visit((unsigned)(size_t)seed, false);
    return NULL;
}

static void visit_with_threads(void)
{
    pthread_t threads[OTHERS];
    for (size_t i = 0; i < OTHERS; i++) {
        if (pthread_create(&threads[i], NULL, visit_in_thread, (void *)(i + 2)) != 0) {
            errx(1, "no thread");
        }
    }
    visit(1, false);
    for (size_t i = 0; i < OTHERS; i++) {
        pthread_join(threads[i], NULL);
    }
}

/* The parent forks with requests not yet written, which no child may write again. */
static void visit_then_fork(void)
{
    visit(1, false);
    for (unsigned i = 0; i < OTHERS; i++) {
        if (fork() == 0) {
            visit(i + 2, false);
            exit(0);
        }
    }
    for (int status = 0; wait(&status) > 0;) {
        if (status != 0) {
            errx(1, "a child failed");
        }
    }
}

int main(int count, char **words)
{
    if (count < 4 || (fd = open(words[1], O_RDONLY)) < 0) {
        errx(2, "usage: random_reads FILE BLOCKS READS [threads|forks|kill]");
    }
    block_count = atoi(words[2]);
    read_count = atol(words[3]);
    const char *mode = count > 4 ? words[4] : "";
    if (strcmp(mode, "threads") == 0) {
        visit_with_threads();
    } else if (strcmp(mode, "forks") == 0) {
        visit_then_fork();
    } else {
        visit(1, true);
    }
    return strcmp(mode, "kill") == 0 ? raise(SIGKILL) : 0;
}
