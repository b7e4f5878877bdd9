/* What the tests of shared tables have in common: a folder, entries made from numbers, children. */
#ifndef SACACHE_TESTS_SHARING_FIXTURE_H
#define SACACHE_TESTS_SHARING_FIXTURE_H

#include "cache/shared/share.h"

#include <sys/types.h>

enum {
    KIB = 1 << 10,
    MIB = 1 << 20,
    BLOCK = 4096,
};

/* A folder of the test's own on a tmpfs, removed at exit. Skips the test if there can be none. */
const char *fixture_folder(void);
const char *fixture_path(const char *name);

extern struct share_result fixture_result;

/* Both leave the outcome in fixture_result. With no memory, the first joins whatever is there. */
struct sacache *fixture_open(const char *name, uint64_t memory);
struct sacache *fixture_open_as(const char *name, struct share_request request);

/* From here on an entry is a block. Below, it is of 100 to 300 bytes, like an answer of stat. */
#define FIRST_BLOCK (UINT64_C(1) << 32)

enum answer {
    ANSWER_MISS,
    ANSWER_HIT,
    ANSWER_WRONG,
};

enum answer fixture_get(struct sacache *table, uint64_t number);
enum sacache_status fixture_put(struct sacache *table, uint64_t number);

/* Gets `count` entries, putting those that miss. Returns the hits; aborts on a wrong value. */
uint64_t fixture_request(struct sacache *table, uint64_t first, uint64_t count);

/* As fork, but the child dies with its parent. */
pid_t fixture_fork(void);

/* Waits for the child, and says whether its status was 0. */
bool fixture_succeeded(pid_t child);

#endif
