/*
 * limited FILE KIBIBYTES THREADS: reads the file, lowers its limit on address space unless that is
 * 0, reads on, and fails unless it can then map nine tenths of the limit.
 */
#include <fcntl.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

enum {
    BLOCK = 4096,
    FEW_BLOCKS = 64,
    THREADS_MAX = 4,
};

static int fd;
static atomic_bool done;

/* In order and once each, so that none of this hits. */
static void read_blocks(off_t first, off_t end)
{
    char block[BLOCK];
    for (off_t i = first; i < end; i++) {
        if (pread(fd, block, BLOCK, i * BLOCK) != BLOCK || block[0] || block[BLOCK - 1]) {
            abort();
        }
    }
}

static void *read_until_done(void *unused)
{
    while (!done) {
        read_blocks(0, FEW_BLOCKS);
    }
    return unused;
}

int main(int count, char **arguments)
{
    struct rlimit limit;
    pthread_t threads[THREADS_MAX];
    if (count != 4 || (fd = open(arguments[1], O_RDONLY)) < 0 ||
        getrlimit(RLIMIT_AS, &limit) != 0) {
        return 2;
    }
    rlim_t lowered = strtoul(arguments[2], NULL, 10) << 10;
    unsigned long thread_count = strtoul(arguments[3], NULL, 10) % THREADS_MAX;
    off_t blocks = lseek(fd, 0, SEEK_END) / BLOCK;
    for (unsigned long i = 0; i < thread_count; i++) {
        pthread_create(&threads[i], NULL, read_until_done, NULL);
    }
    read_blocks(FEW_BLOCKS, blocks - FEW_BLOCKS);
    limit.rlim_cur = lowered ? lowered : limit.rlim_cur;
    if (lowered && setrlimit(RLIMIT_AS, &limit) != 0) {
        return 2;
    }
    for (int pass = 0; pass < 5; pass++) {
        read_blocks(blocks - FEW_BLOCKS, blocks);
    }
    done = true;
    for (unsigned long i = 0; i < thread_count; i++) {
        pthread_join(threads[i], NULL);
    }
    if (mmap(NULL, limit.rlim_cur / 10 * 9, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) ==
        MAP_FAILED) {
        perror("mmap");
        return 1;
    }
    return 0;
}
