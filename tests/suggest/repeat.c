/*
 * repeat ROUNDS FILE STEP...: takes the steps in turn, that many times. The file is open from the
 * start.
 */
#include <dirent.h>
#include <dlfcn.h>
#include <err.h>
#include <fcntl.h>
#include <poll.h>
#include <pwd.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    BLOCK = 4096
};

static const char *path;
static int fd;

static long take_step(const char *step, int round)
{
    static char block[BLOCK];
    struct stat status;
    if (strcmp(step, "pread") == 0) {
        return pread(fd, block, sizeof block, 0);
    }
    if (strcmp(step, "scan") == 0) {
        return read(fd, block, sizeof block);
    }
    if (strcmp(step, "fread") == 0) {
        FILE *stream = fopen(path, "r");
        return stream && fread(block, 1, sizeof block, stream) ? fclose(stream) : -1;
    }
    if (strcmp(step, "reopen") == 0) {
        close(fd);
        return fd = open(path, O_RDONLY);
    }
    if (strcmp(step, "list") == 0) {
        DIR *listing = fdopendir(openat(fd, ".", O_RDONLY | O_DIRECTORY));
        while (listing && readdir(listing)) {
        }
        return listing ? closedir(listing) : -1;
    }
    if (strcmp(step, "dlopen") == 0) {
        return dlopen(path, RTLD_NOW) ? 0 : -1;
    }
    if (strcmp(step, "stat") == 0) {
        return stat(path, &status);
    }
    if (strcmp(step, "user") == 0) {
        return getpwuid(0) ? 0 : -1;
    }
    if (strcmp(step, "new-user") == 0) {
        return getpwuid((uid_t)(100000 + round)) != NULL;
    }
    if (strcmp(step, "wait") == 0) {
        return usleep(250);
    }
    if (strcmp(step, "poll") == 0) {
        return poll(NULL, 0, 0);
    }
    if (strcmp(step, "lock") == 0) {
        return flock(fd, LOCK_SH);
    }
    if (strcmp(step, "share") == 0) {
        return round ? 0 : (long)mmap(NULL, BLOCK, PROT_READ, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    }
    errx(EXIT_FAILURE, "no such step: %s", step);
}

int main(int argc, char **argv)
{
    if (argc < 4) {
        errx(EXIT_FAILURE, "usage: repeat ROUNDS FILE STEP...");
    }
    path = argv[2];
    fd = open(path, O_RDONLY);
    int rounds = (int)strtol(argv[1], NULL, 10);
    for (int round = 0; round < rounds; round++) {
        for (char **step = argv + 3; *step; step++) {
            if (take_step(*step, round) == -1) {
                err(EXIT_FAILURE, "%s", *step);
            }
        }
    }
    return EXIT_SUCCESS;
}
