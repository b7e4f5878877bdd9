/* What the scenarios share, with a shell that serves as another member. */
#include "stable/scenario.h"

bool cached;
static int to_shell;
static int from_shell;

int open_copy(const char *path, int flags)
{
    CHECK(close(open(path, flags)) == 0);
    int fd = open(path, flags);
    CHECK(fd >= 0 && is_copy(fd) == cached);
    return fd;
}

static void start_shell(void)
{
    int commands[2];
    int replies[2];
    CHECK(pipe2(commands, O_CLOEXEC) == 0 && pipe2(replies, O_CLOEXEC) == 0);
    if (fork() == 0) {
        dup2(commands[0], STDIN_FILENO);
        dup2(replies[1], STDOUT_FILENO);
        execl("/bin/sh", "sh", NULL);
        _exit(127);
    }
    close(commands[0]);
    close(replies[1]);
    to_shell = commands[1];
    from_shell = replies[0];
    other_member("true"); /* it has started */
    check_context[0] = '\0';
}

void other_member(const char *command)
{
    char reply[8] = "";
    snprintf(check_context, sizeof check_context, "after: %s", command);
    dprintf(to_shell, "%s; echo $?\n", command);
    CHECK(read(from_shell, reply, sizeof reply - 1) > 0 && strcmp(reply, "0\n") == 0);
}

void write_outside(const char *path, const char *text)
{
    long fd = RAW(openat, AT_FDCWD, path, O_WRONLY | O_CREAT | O_TRUNC, 0644);
    CHECK(RAW(write, fd, text, strlen(text)) == (long)strlen(text) && RAW(close, fd) == 0);
}

bool reads(int fd, const char *text)
{
    char bytes[200];
    ssize_t size = read(fd, bytes, sizeof bytes);
    return size == (ssize_t)strlen(text) && memcmp(bytes, text, (size_t)size) == 0;
}

bool holds(const char *path, const char *text)
{
    int fd = open(path, O_RDONLY);
    bool same = reads(fd, text);
    close(fd);
    return same;
}

bool is_locked_for_others(const char *path)
{
    int status = 0;
    if (fork() == 0) {
        struct flock lock = {.l_type = F_WRLCK};
        _exit(fcntl(open(path, O_RDONLY), F_GETLK, &lock) == 0 && lock.l_type == F_RDLCK);
    }
    return wait(&status) > 0 && WEXITSTATUS(status) == 1;
}

bool stat_is_right(const char *path)
{
    for (int i = 0; i < 4; i++) {
        struct stat ours = {0};
        struct stat real = {0};
        int error = (i % 2 ? lstat : stat)(path, &ours) ? errno : 0;
        int flags = i % 2 ? AT_SYMLINK_NOFOLLOW : 0;
        if (error != (RAW(newfstatat, AT_FDCWD, path, &real, flags) ? errno : 0) ||
            !same_status(&ours, &real)) {
            snprintf(check_context, sizeof check_context, "for %s", path);
            return false;
        }
    }
    return true;
}

void scenario_set_up(void)
{
    cached = getenv("SACACHE_STABLE") != NULL;
    start_shell();
}
