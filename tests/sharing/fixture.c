/* The folder, the entries and the children of the tests of shared tables. */
#include "sharing/fixture.h"

#include "support/random.h"

#include <ftw.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

struct share_result fixture_result;

static char folder[] = SHARE_DEFAULT_PARENT "/sacache-test.XXXXXX";

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *where)
{
    (void)status, (void)kind, (void)where;
    return remove(path);
}

static void remove_folder(void)
{
    nftw(folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
}

const char *fixture_folder(void)
{
    static bool made;
    if (!made) {
        if (!mkdtemp(folder)) {
            perror("skipped: " SHARE_DEFAULT_PARENT);
            exit(77);
        }
        atexit(remove_folder);
        made = true;
    }
    return folder;
}

const char *fixture_path(const char *name)
{
    static char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/sacache-%u/%s", fixture_folder(), geteuid(), name);
    return path;
}

struct sacache *fixture_open_as(const char *name, struct share_request request)
{
    return share_open(fixture_folder(), name, &request, &fixture_result);
}

struct sacache *fixture_open(const char *name, uint64_t memory)
{
    return fixture_open_as(
        name,
        (struct share_request){.config.seed = 1, .memory = memory, .insists_on_seed = memory != 0});
}

static size_t make_value(uint64_t number, uint64_t value[static BLOCK / 8])
{
    uint64_t word = hash_mix(number + 1);
    size_t size = number >= FIRST_BLOCK ? BLOCK : 100 + word % 201;
    for (size_t i = 0; i * 8 < size; i++) {
        value[i] = word * (2 * i + 1);
    }
    return size;
}

enum answer fixture_get(struct sacache *table, uint64_t number)
{
    uint64_t key[] = {number, ~number};
    uint64_t expected[BLOCK / 8];
    uint8_t found[BLOCK];
    struct table_event event;
    /* One in four is asked for a part only. */
    struct excerpt excerpt =
        number % 4 ? (struct excerpt){found, 0, BLOCK} : (struct excerpt){found, 13, 70};
    if (!table_get(table, key, sizeof key, &excerpt, &event)) {
        return ANSWER_MISS;
    }
    if (event.needs_remap) {
        table_remap(table, key, sizeof key, &event);
    }
    size_t size = make_value(number, expected);
    return event.value_size == size && memcmp(found, (char *)expected + excerpt.offset,
                                              excerpt.size < size ? excerpt.size : size) == 0
               ? ANSWER_HIT
               : ANSWER_WRONG;
}

enum sacache_status fixture_put(struct sacache *table, uint64_t number)
{
    uint64_t key[] = {number, ~number};
    uint64_t value[BLOCK / 8];
    struct table_event event;
    return table_put(table, key, sizeof key, value, make_value(number, value), &event);
}

uint64_t fixture_request(struct sacache *table, uint64_t first, uint64_t count)
{
    uint64_t hits = 0;
    for (uint64_t number = first; number < first + count; number++) {
        enum answer answer = fixture_get(table, number);
        if (answer == ANSWER_WRONG) {
            fprintf(stderr, "entry %lu has a wrong value\n", number);
            abort();
        }
        if (answer == ANSWER_MISS) {
            fixture_put(table, number);
        }
        hits += answer == ANSWER_HIT;
    }
    return hits;
}

pid_t fixture_fork(void)
{
    pid_t parent = getpid();
    fflush(NULL);
    pid_t child = fork();
    if (child < 0) {
        abort();
    }
    if (child == 0 && (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != parent)) {
        _exit(1);
    }
    return child;
}

bool fixture_succeeded(pid_t child)
{
    int status = -1;
    waitpid(child, &status, 0);
    return status == 0;
}
