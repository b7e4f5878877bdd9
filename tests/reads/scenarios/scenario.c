/* scenarios --list | --prepare | NAME */
#include "reads/scenarios/scenario.h"

#include "support/random.h"

#include <dlfcn.h>
#include <gnu/lib-names.h>
#include <sys/stat.h>

enum {
    SCENARIOS_MAX = 256,
    SECONDS_MAX = 60,
    EMULATED_SECONDS_MAX = 600,
};

static struct scenario {
    const char *name;
    const char *settings;
    void (*run)(void);
} scenarios[SCENARIOS_MAX];
static size_t scenario_count;

long (*unseen)(long number, ...);

void scenario_register(const char *name, const char *settings, void (*run)(void))
{
    CHECK(scenario_count < SCENARIOS_MAX);
    scenarios[scenario_count++] = (struct scenario){name, settings, run};
}

void scenario_fail(const char *file, int line, const char *condition)
{
    fprintf(stderr, "%s:%d: not true: %s (errno %d)\n", file, line, condition, errno);
    _exit(1);
}

void scenario_skip(const char *reason)
{
    printf("%s\n", reason);
    exit(77);
}

bool under_library(void)
{
    return getenv("LD_PRELOAD") != NULL;
}

int unseen_open(const char *path, int flags)
{
    return (int)unseen(SYS_openat, AT_FDCWD, path, flags, 0600);
}

void change_outside(const char *path)
{
    static unsigned changes;
    struct stat before;
    int fd = unseen_open(path, O_WRONLY);
    CHECK(unseen(SYS_fstat, fd, &before) == 0);
    changes++;
    CHECK(unseen(SYS_pwrite64, fd, &changes, sizeof changes, BLOCK + 1) == sizeof changes);
    CHECK(unseen(SYS_utimensat, fd, NULL, (struct timespec[]){before.st_atim, before.st_mtim}, 0) ==
          0);
    unseen(SYS_close, fd);
}

long reads_so_far(void)
{
    static _Thread_local long own_reads;
    char text[512] = "";
    int fd = unseen_open("/proc/thread-self/io", O_RDONLY);
    if (unseen(SYS_read, fd, text, sizeof text - 1) <= 0) {
        scenario_skip("the kernel does not count reads in /proc/thread-self/io");
    }
    unseen(SYS_close, fd);
    return strtol(strstr(text, "syscr:") + strlen("syscr:"), NULL, 10) - own_reads++;
}

const char *contents_of(const char *name)
{
    static char contents[2][FILE_SIZE];
    char *bytes = contents[name[0] == 'b'];
    struct random random = {(uint64_t)name[0]};
    for (int i = bytes[0] ? FILE_SIZE : 0; i < FILE_SIZE; i++) {
        bytes[i] = (char)(i % 50 == 49 ? '\n' : 'a' + random_below(&random, 26));
    }
    return bytes;
}

bool gives_contents_of(int fd, const char *name)
{
    char bytes[FILE_SIZE];
    return pread(fd, bytes, FILE_SIZE, 0) == FILE_SIZE &&
           memcmp(bytes, contents_of(name), FILE_SIZE) == 0;
}

bool gives_what_kernel_does(int fd)
{
    char ours[2 * FILE_SIZE];
    char kernels[2 * FILE_SIZE];
    ssize_t size = pread(fd, ours, sizeof ours, 0);
    return size >= 0 && size == unseen(SYS_pread64, fd, kernels, sizeof kernels, 0) &&
           memcmp(ours, kernels, (size_t)size) == 0;
}

int warm(int fd, const char *name)
{
    CHECK(gives_contents_of(fd, name));
    CHECK_HITS(CHECK(gives_contents_of(fd, name)));
    return fd;
}

int open_warm(const char *name)
{
    return warm(open(name, O_RDONLY), name);
}

void expect_change_seen(int fd)
{
    char bytes[FILE_SIZE + 1];
    CHECK(gives_what_kernel_does(fd));
    CHECK(pread(fd, bytes, sizeof bytes, 0) != FILE_SIZE ||
          memcmp(bytes, contents_of("a"), FILE_SIZE) != 0);
}

void expect_success_of(pid_t child)
{
    int status = -1;
    CHECK(waitpid(child, &status, 0) == child && status == 0);
}

void wait_until_files_are_old(void)
{
    struct stat status;
    CHECK(stat(".", &status) == 0);
    usleep(status.st_ctim.tv_nsec ? 1100000 : 2100000);
}

static void make_file(const char *name)
{
    int fd = creat(name, 0600);
    CHECK(write(fd, contents_of(name), FILE_SIZE) == FILE_SIZE && close(fd) == 0);
}

int main(int count, char **arguments)
{
    CHECK(count == 2);
    unseen = dlsym(dlopen(LIBC_SO, RTLD_LAZY), "syscall");
    if (strcmp(arguments[1], "--prepare") == 0) {
        make_file("a");
        make_file("b");
        CHECK(link("a", "a-link") == 0);
        return 0;
    }
    bool listing = strcmp(arguments[1], "--list") == 0;
    for (const struct scenario *each = scenarios; each < scenarios + scenario_count; each++) {
        if (listing) {
            printf("%s %s\n", each->name, each->settings);
        } else if (strcmp(arguments[1], each->name) == 0) {
            alarm(getenv("SCENARIO_EMULATED") ? EMULATED_SECONDS_MAX : SECONDS_MAX);
            each->run();
            return 0;
        }
    }
    return !listing;
}
