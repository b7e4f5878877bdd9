/* Prints what the calls that a hit saves cost on this machine. */
#include "support/row.h"

#include <err.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    CALLS = 2000,
    ROUNDS = 25
};

static FILE *file;
static char block[4096];

static void call_nothing(void)
{
    getppid();
}

static void call_pread(void)
{
    if (pread(fileno(file), block, sizeof block, 0) != sizeof block) {
        err(1, "pread");
    }
}

static void call_stat(void)
{
    stat("/usr/bin", &(struct stat){0});
}

/* The best round, since interruptions only ever add. */
static double nanoseconds_of(void (*call)(void))
{
    double least = 0;
    for (int round = 0; round < ROUNDS; round++) {
        double began = row_clock();
        for (int i = 0; i < CALLS; i++) {
            call();
        }
        double each = (row_clock() - began) / CALLS;
        least = round && least < each ? least : each;
    }
    return least;
}

int main(void)
{
    file = tmpfile();
    if (!file || write(fileno(file), block, sizeof block) != sizeof block) {
        err(1, "a temporary file");
    }
    printf("An empty system call takes %.0f ns here, a `pread` of 4 KiB %.0f ns, and a `stat` %.0f "
           "ns.\n",
           nanoseconds_of(call_nothing), nanoseconds_of(call_pread), nanoseconds_of(call_stat));
}
