/* Under the library: a 4 KiB pread that hits, beside a memcpy of the same blocks. */
#include "support/random.h"
#include "support/row.h"

#include <err.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum {
    BLOCK = 4096,
    BLOCKS = 4096,
    READS = 200000,
    HUGE_PAGE = 2 << 20,
};

static int fd;
static char *copy;
static uint16_t order[READS];
static _Alignas(64) char buffer[BLOCK];
static volatile size_t size = BLOCK; /* so that memcpy is libc's */

static double copy_blocks(void *unused)
{
    (void)unused;
    double began = row_clock();
    for (int i = 0; i < READS; i++) {
        memcpy(buffer, copy + order[i] * BLOCK, size);
        __asm__ volatile("" : : "r"(buffer) : "memory");
    }
    return (row_clock() - began) / READS;
}

static double read_blocks(void *unused)
{
    (void)unused;
    double began = row_clock();
    for (int i = 0; i < READS; i++) {
        if (pread(fd, buffer, size, order[i] * BLOCK) != BLOCK) {
            err(1, "pread");
        }
    }
    return (row_clock() - began) / READS;
}

/* pread_hit FILE HITS */
int main(int count, char **arguments)
{
    fd = count == 3 ? open(arguments[1], O_RDONLY) : -1;
    /* In huge pages, as the table's blocks are. */
    copy = aligned_alloc(HUGE_PAGE, BLOCKS * BLOCK);
    madvise(copy, BLOCKS * BLOCK, MADV_HUGEPAGE);
    if (fd < 0 || !copy || read(fd, copy, BLOCKS * BLOCK) != BLOCKS * BLOCK) {
        errx(2, "usage: pread_hit FILE_OF_16_MIB HITS");
    }
    struct random random = {1};
    for (int i = 0; i < READS; i++) {
        order[i] = (uint16_t)random_below(&random, BLOCKS);
    }
    row_measure(&(struct row){"`pread` of 4 KiB, 16 MiB working set", "`memcpy`", "<=1.5",
                              arguments[2], 31},
                copy_blocks, read_blocks, NULL);
}
