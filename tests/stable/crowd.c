/*
 * Many members in the stable folder "s", whose files say by their names and headers what they hold.
 *
 *   crowd make FILES                 writes the files
 *   crowd read FILES MEMBERS PASSES  that many read them all at once, and print the share of copies
 *   crowd kill FILES SIGNALS         kills and stops members that read and replace them
 */
#include "stable/kernel.h"
#include "support/random.h"

#include <signal.h>
#include <sys/mman.h>
#include <sys/prctl.h>

enum {
    WORDS_MAX = 4096,
    WORKERS = 4,
    REPLACED_EVERY = 16, /* the other files never change */
};

static unsigned files;
static _Atomic uint64_t *latest; /* for each file, a version that has been put in place */

static void name_file(char path[40], unsigned file)
{
    snprintf(path, 40, "s/%u/%u", file % 16, file);
}

static size_t fill(uint64_t *words, unsigned file, uint64_t version)
{
    size_t count = 1 + hash_mix(file + version) % WORDS_MAX;
    words[0] = version;
    for (size_t i = 1; i < count; i++) {
        words[i] = (version << 48 | (uint64_t)file << 16) + i;
    }
    return count * sizeof *words;
}

static void write_file(const char *path, unsigned file, uint64_t version)
{
    uint64_t words[WORDS_MAX];
    size_t size = fill(words, file, version);
    int fd = open(path, O_WRONLY | O_CREAT | O_TRUNC, 0644);
    CHECK(write(fd, words, size) == (ssize_t)size && close(fd) == 0);
}

/* Returns whether it was a copy. */
static bool check_file(unsigned file)
{
    uint64_t words[WORDS_MAX];
    uint64_t expected[WORDS_MAX];
    uint64_t oldest = latest[file];
    name_file(check_context, file);
    int fd = open(check_context, O_RDONLY);
    bool copy = is_copy(fd);
    ssize_t size = read(fd, words, sizeof words);
    CHECK(size > 0 && words[0] >= oldest && (size_t)size == fill(expected, file, words[0]));
    CHECK(memcmp(words, expected, (size_t)size) == 0 && close(fd) == 0);
    return copy;
}

/* Each file has one writer. */
static void replace_file(unsigned file)
{
    char path[40];
    char temporary[50];
    name_file(path, file);
    snprintf(temporary, sizeof temporary, "%s.new", path);
    uint64_t version = latest[file] + 1;
    write_file(temporary, file, version);
    CHECK(rename(temporary, path) == 0);
    latest[file] = version;
}

static _Noreturn void work(unsigned worker, struct random chance)
{
    for (;;) {
        unsigned file = (unsigned)random_below(&chance, files);
        if (file % (REPLACED_EVERY * WORKERS) == REPLACED_EVERY * worker) {
            replace_file(file);
        }
        check_file(file);
    }
}

static pid_t start_worker(unsigned worker, uint64_t seed)
{
    pid_t child = fork();
    if (child == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        work(worker, (struct random){seed});
    }
    CHECK(child > 0);
    return child;
}

static void end_worker(pid_t worker)
{
    int status;
    CHECK(kill(worker, SIGKILL) == 0 && waitpid(worker, &status, 0) == worker &&
          WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL);
}

static void kill_and_stop(unsigned signals)
{
    struct random chance = {1};
    pid_t workers[WORKERS];
    for (unsigned i = 0; i < WORKERS; i++) {
        workers[i] = start_worker(i, random_next(&chance));
    }
    for (unsigned i = 0; i < signals; i++) {
        unsigned victim = (unsigned)random_below(&chance, WORKERS);
        usleep((useconds_t)random_below(&chance, 1000));
        if (i % 2) {
            end_worker(workers[victim]);
            workers[victim] = start_worker(victim, random_next(&chance));
        } else {
            kill(workers[victim], SIGSTOP);
            check_file((unsigned)random_below(&chance, files)); /* nobody waits for it */
            kill(workers[random_below(&chance, WORKERS)], SIGCONT);
        }
    }
    for (unsigned i = 0; i < WORKERS; i++) {
        end_worker(workers[i]);
    }
    /* A version that was put in place, though its writer died before saying so, must be seen. */
    for (unsigned file = 0; file < files; file++) {
        uint64_t version = 0;
        name_file(check_context, file);
        long fd = RAW(openat, AT_FDCWD, check_context, O_RDONLY);
        CHECK(RAW(read, fd, &version, sizeof version) == sizeof version && RAW(close, fd) == 0);
        latest[file] = version;
        check_file(file);
    }
}

static void read_together(unsigned members, unsigned passes)
{
    _Atomic uint64_t *copies = &latest[files];
    uint64_t opens = (uint64_t)members * files * passes;
    CHECK(opens > 0);
    for (unsigned member = 0; member < members; member++) {
        if (fork() == 0) {
            for (unsigned i = 0; i < files * passes; i++) {
                *copies += check_file((i + member * 37) % files);
            }
            _exit(0);
        }
    }
    for (int status; wait(&status) > 0;) {
        CHECK(status == 0);
    }
    printf("%u\n", (unsigned)(100 * *copies / opens));
}

int main(int count, char **words)
{
    CHECK(count >= 3);
    files = (unsigned)atoi(words[2]);
    latest = mmap(NULL, (files + 1) * sizeof *latest, PROT_READ | PROT_WRITE,
                  MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    CHECK(latest != MAP_FAILED);
    if (count == 5) {
        read_together((unsigned)atoi(words[3]), (unsigned)atoi(words[4]));
    } else if (count == 4) {
        kill_and_stop((unsigned)atoi(words[3]));
    }
    for (unsigned file = 0; count == 3 && file < files; file++) {
        char path[40];
        snprintf(path, sizeof path, "s/%u", file % 16);
        mkdir(path, 0755);
        name_file(path, file);
        write_file(path, file, 0);
    }
    return 0;
}
