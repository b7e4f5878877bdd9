/* What a member changes in a stable folder, by any route, all see at once. */
#include "stable/scenario.h"

#include <aio.h>
#include <signal.h>
#include <spawn.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/un.h>

static void check_all(void)
{
    static const char *const paths[] = {"s",       "s/a",    "s/d",      "s/d/b",    "s/new",
                                        "s/new/b", "s/to_a", "s/to_d/b", "s/broken", "s/nowhere"};
    for (size_t i = 0; i < 2 * sizeof paths / sizeof *paths; i++) {
        char text[100] = "";
        long real = RAW(openat, AT_FDCWD, paths[i / 2], O_RDONLY | O_NONBLOCK);
        char absolute[1000];
        CHECK(getcwd(absolute, sizeof absolute - 20) != NULL);
        stpcpy(stpcpy(absolute + strlen(absolute), "/"), paths[i / 2]);
        CHECK(stat_is_right(paths[i / 2]) && stat_is_right(absolute));
        if (RAW(read, real, text, sizeof text - 1) > 0) {
            CHECK(holds(paths[i / 2], text));
        }
        RAW(close, real);
    }
}

SCENARIO(by_another_member)
{
    static const char *const commands[] = {"echo more >>s/a",
                                           "echo other >s/to_a",
                                           "truncate -s 2 s/a",
                                           "touch -d 2001-01-01 s/a",
                                           "chmod 600 s/a",
                                           "ln s/a out/hard",
                                           "echo through >out/hard",
                                           "rm out/hard",
                                           "echo into >out/to_s/a",
                                           "ln -s ../s/a out/link && echo by a link >out/link",
                                           "ln -sf ../s/new out/link && echo made >out/link",
                                           "rm s/new",
                                           "echo made >s/broken",
                                           "cp s/a s/new",
                                           "mv s/new s/a",
                                           "mv s/d s/new",
                                           "ln -sfn new s/to_d",
                                           "mv s/new out/gone",
                                           "mkfifo s/new",
                                           "rm s/new; mkdir s/new",
                                           "mv -T out/gone s/new",
                                           "sed -i s/i/I/ s/a",
                                           "chmod 700 s",
                                           "mv s moved",
                                           "cp -a moved s",
                                           "rm -r s"};
    for (size_t i = 0; i < sizeof commands / sizeof *commands; i++) {
        check_all();
        other_member(commands[i]);
    }
    check_all();
}

SCENARIO(the_rest_stays_cached)
{
    CHECK(holds("s/a", "alpha\n") && holds("s/d/b", "beta\n"));
    write_outside("s/a", "unseen");
    write_outside("s/d/b", "unseen");
    other_member("mkdir -p s/d/__pycache__ && echo code >s/d/__pycache__/b.tmp");
    other_member("mv s/d/__pycache__/b.tmp s/d/__pycache__/b.pyc && rm s/empty");
    CHECK(holds("s/a", cached ? "alpha\n" : "unseen") &&
          holds("s/d/b", cached ? "beta\n" : "unseen"));
    CHECK(reads(open_copy("s/d/__pycache__/b.pyc", O_RDONLY), "code\n"));
}

SCENARIO(under_an_open_copy)
{
    struct stat status;
    int fd = open_copy("s/a", O_RDONLY);
    CHECK(reads(fd, "alpha\n"));
    other_member("echo more >>s/a");
    CHECK(reads(fd, "more\n"));

    fd = open_copy("s/a", O_RDONLY);
    other_member("echo again >>s/a");
    CHECK(fstat(fd, &status) == 0 && status.st_size == 17);
    fd = open_copy("s/a", O_RDONLY);
    other_member("echo x >s/a");
    CHECK(lseek(fd, 0, SEEK_END) == 2);

    /* The new file may well get the old one's inode number. */
    fd = open_copy("s/d/b", O_RDONLY);
    other_member("rm s/d/b && echo replaced >s/d/b");
    CHECK(dup(fd) >= 0 && reads(fd, "beta\n") && fstat(fd, &status) == 0 && status.st_size == 5);

    fd = open_copy("s/d/b", O_RDONLY);
    CHECK(rename("s/d/b", "s/d/c") == 0);
    other_member("echo moved >s/d/c");
    CHECK(reads(fd, "moved\n"));
}

SCENARIO(doubt_detaches_no_copy)
{
    int fd = open_copy("s/a", O_RDONLY);
    CHECK(reads(fd, "alpha\n"));
    other_member("env -i true");
    other_member("echo more >>s/a");
    CHECK(reads(fd, "more\n") && flock(fd, LOCK_EX) == 0);
    other_member("! flock -n s/a true");

    fd = open_copy("s/d/b", O_RDONLY);
    other_member("env -i sh -c 'echo rewritten >s/d/b'");
    CHECK(reads(fd, "rewritten\n"));
    fd = open_copy("s/d/b", O_RDONLY);
    other_member("env -i sh -c 'rm s/d/b && echo replaced >s/d/b'");
    CHECK(reads(fd, "rewritten\n") && holds("s/d/b", "replaced\n"));
}

SCENARIO(while_it_is_open_for_writing)
{
    close(open_copy("s/a", O_RDONLY));
    int fd = open("s/a", O_WRONLY);
    CHECK(holds("s/a", "alpha\n") && holds("s/a", "alpha\n"));
    CHECK(RAW(write, fd, "A", 1) == 1 && holds("s/a", "Alpha\n"));
    int twin = dup(fd);
    CHECK(close(fd) == 0 && holds("s/a", "Alpha\n"));
    CHECK(RAW(write, twin, "L", 1) == 1 && holds("s/a", "ALpha\n") && close(twin) == 0);
    CHECK(reads(open_copy("s/a", O_RDONLY), "ALpha\n"));

    /* As a descriptor that was inherited from outside the run. */
    fd = (int)RAW(openat, AT_FDCWD, "s/d/b", O_WRONLY);
    close(open_copy("s/d/b", O_RDONLY));
    CHECK(write(fd, "B", 1) == 1 && holds("s/d/b", "Beta\n"));
}

SCENARIO(through_a_mapping_or_aio)
{
    int fd = open("s/a", O_RDWR);
    char *bytes = mmap(NULL, 6, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
    CHECK(bytes != MAP_FAILED && close(fd) == 0);
    other_member("grep -q alpha s/a && grep -q alpha s/a");
    bytes[0] = 'A';
    other_member("grep -q Alpha s/a");

    char letter = 'B';
    struct aiocb request = {
        .aio_fildes = open("s/d/b", O_WRONLY), .aio_buf = &letter, .aio_nbytes = 1};
    CHECK(holds("s/d/b", "beta\n") && aio_write(&request) == 0);
    while (aio_error(&request) == EINPROGRESS) {
        usleep(1000);
    }
    CHECK(holds("s/d/b", "Beta\n"));
}

SCENARIO(by_a_member_that_is_killed)
{
    int status;
    close(open_copy("s/a", O_RDONLY));
    pid_t child = fork();
    if (child == 0) {
        RAW(write, open("s/a", O_WRONLY), "A", 1);
        raise(SIGKILL);
    }
    CHECK(waitpid(child, &status, 0) == child && holds("s/a", "Alpha\n"));
    close(open_copy("s/d/b", O_RDONLY));
}

SCENARIO(by_an_outsider_that_inherits_the_descriptor)
{
    int go[2];
    int status;
    char command[80];
    close(open_copy("s/a", O_RDONLY));
    int fd = open("s/a", O_WRONLY | O_APPEND);
    CHECK(pipe(go) == 0);
    snprintf(command, sizeof command, "echo >out/started; read x <&%d; echo more >&%d", go[0], fd);
    pid_t child = fork();
    if (child == 0) {
        execle("/bin/bash", "bash", "-c", command, NULL, (char *[]){NULL});
        _exit(127);
    }
    while (RAW(faccessat, AT_FDCWD, "out/started", F_OK) != 0) {
        usleep(1000);
    }
    CHECK(close(fd) == 0 && holds("s/a", "alpha\n") && write(go[1], "\n", 1) == 1);
    CHECK(waitpid(child, &status, 0) == child && holds("s/a", "alpha\nmore\n"));
}

#define CHANGE(call) (check_all(), CHECK(call), check_all())

SCENARIO(by_libc_and_by_syscall)
{
    char name[] = "s/XXXXXX";
    char folder[] = "s/XXXXXX";
    struct sockaddr_un address = {AF_UNIX, "s/new"};
    CHANGE(mkstemp(name) >= 0 && stat_is_right(name));
    CHANGE(mkdtemp(folder) && stat_is_right(folder));
    CHANGE(bind(socket(AF_UNIX, SOCK_STREAM, 0), (void *)&address, sizeof address) == 0);
    CHANGE(remove("s/new") == 0);
    CHANGE(fclose(fopen("s/new", "w")) == 0);
    CHANGE(truncate("s/a", 3) == 0);
    CHANGE(lchown("s/to_a", getuid(), getgid()) == 0);
    CHANGE(renameat2(AT_FDCWD, "s/new", AT_FDCWD, "s/d", RENAME_EXCHANGE) == 0 || errno == EINVAL);
    CHANGE(syscall(SYS_unlinkat, AT_FDCWD, "s/to_a", 0) == 0);
    CHANGE(syscall(SYS_mkdirat, AT_FDCWD, "s/nowhere", 0777) == 0);
    CHANGE(syscall(SYS_fchmodat, AT_FDCWD, "s/a", 0600) == 0);
    CHANGE(syscall(SYS_openat, AT_FDCWD, "s/a", O_WRONLY | O_TRUNC) >= 0);
    CHANGE(syscall(SYS_renameat, AT_FDCWD, "s/a", AT_FDCWD, "s/to_a") == 0);
}

SCENARIO(by_a_file_action_of_posix_spawn)
{
    pid_t child;
    int status;
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    check_all();
    posix_spawn_file_actions_addopen(&actions, 1, "s/new", O_WRONLY | O_CREAT, 0644);
    check_all();
    CHECK(posix_spawnp(&child, "echo", &actions, NULL, (char *[]){"echo", "x", NULL}, NULL) == 0);
    CHECK(waitpid(child, &status, 0) == child && holds("s/new", "x\n"));
}
