/*
 * client STEP...: works on a file whose first byte is a digit, and prints what it sees.
 *
 *   open:PATH, edit:PATH   opens it to read, or to write too; close
 *   get                    prints the digit, or the error
 *   put:DIGIT, increment   writes it
 *   lock, unlock
 *   read:COUNT             that many reads, each after a barrier
 *   stat:PATH              prints its size, or the error
 *   share-memory, sleep:MILLISECONDS
 *   pause                  until a line of input comes
 *   run:COMMAND            by a shell that runs without the library
 */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

static int fd = -1;

static bool print(bool succeeded, long value)
{
    if (succeeded) {
        printf("%ld\n", value);
    } else {
        puts(strerror(errno));
    }
    return true;
}

static bool get(void)
{
    char digit = 0;
    bool succeeded = pread(fd, &digit, 1, 0) == 1;
    return print(succeeded, digit - '0');
}

static bool increment(void)
{
    char digit = 0;
    return pread(fd, &digit, 1, 0) == 1 && pwrite(fd, &(char){(char)(digit + 1)}, 1, 0) == 1;
}

static bool read_often(int count)
{
    char bytes[100];
    for (; count > 0; count--) {
        if (poll(NULL, 0, 0) != 0 || pread(fd, bytes, sizeof bytes, 0) != sizeof bytes) {
            return false;
        }
    }
    return true;
}

static bool print_size(const char *path)
{
    struct stat status = {0};
    bool succeeded = stat(path, &status) == 0;
    return print(succeeded, status.st_size);
}

#define STEP(word, action)                                                                         \
    if (strcmp(name, word) == 0) {                                                                 \
        return action;                                                                             \
    }

static bool take_step(const char *name, const char *detail)
{
    STEP("open", (fd = open(detail, O_RDONLY | O_CLOEXEC)) >= 0)
    STEP("edit", (fd = open(detail, O_RDWR | O_CLOEXEC)) >= 0)
    STEP("close", close(fd) == 0)
    STEP("get", get())
    STEP("put", pwrite(fd, detail, 1, 0) == 1)
    STEP("increment", increment())
    STEP("lock", lockf(fd, F_LOCK, 0) == 0)
    STEP("unlock", lockf(fd, F_ULOCK, 0) == 0)
    STEP("read", read_often(atoi(detail)))
    STEP("stat", print_size(detail))
    STEP("share-memory", mmap(NULL, 1, PROT_READ, MAP_SHARED | MAP_ANONYMOUS, -1, 0) != MAP_FAILED)
    STEP("sleep", poll(NULL, 0, atoi(detail)) == 0)
    STEP("pause", fflush(stdout) == 0 && getchar() == '\n')
    STEP("run", fflush(stdout) == 0 && system(detail) == 0)
    errx(2, "no such step: %s", name);
}

int main(int count, char **words)
{
    unsetenv("LD_PRELOAD");
    for (int i = 1; i < count; i++) {
        char *detail = words[i];
        const char *name = strsep(&detail, ":");
        if (!take_step(name, detail ? detail : "")) {
            err(1, "step %d, %s", i, name);
        }
    }
    return 0;
}
