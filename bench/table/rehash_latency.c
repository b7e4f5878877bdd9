/*
 * The slowest calls around a rehash. The same requests are made several times, and each call counts
 * with its least time: the machine's own pauses fall on different calls, and the table's do not.
 */
#include "cache/sacache.h"
#include "support/random.h"
#include "support/row.h"

#include <err.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    REPEATS = 3
};

struct trial {
    uint64_t entries;
    enum sacache_rehash rehash;
    char hits[16];
};

static int request(struct sacache *cache, uint64_t number)
{
    uint64_t key[2] = {number, number};
    size_t size = sizeof number;
    if (sacache_get(cache, key, sizeof key, &number, &size) == SACACHE_OK) {
        return 1;
    }
    sacache_put(cache, key, sizeof key, key, sizeof number);
    return 0;
}

/* Times 2k calls, from just before a rehash of a full table to about the end of its sweep. */
static void time_calls(struct trial *trial, double *least, int repeat)
{
    uint64_t entries = trial->entries;
    struct sacache *cache = sacache_create(&(struct sacache_config){
        .entries = entries, .rehash = trial->rehash, .rehash_period = 2 * entries});
    struct random random = {1};
    while (sacache_misses(cache) < 2 * entries - 100) {
        request(cache, random_below(&random, 2 * entries));
    }
    double hits = 0;
    for (uint64_t call = 0; call < 2 * entries; call++) {
        uint64_t number = random_below(&random, 2 * entries);
        double began = row_clock();
        hits += request(cache, number);
        double took = row_clock() - began;
        least[call] = repeat == 0 || took < least[call] ? took : least[call];
    }
    if (sacache_rehashes(cache) != 1) {
        errx(1, "the calls that were timed did not span one rehash");
    }
    snprintf(trial->hits, sizeof trial->hits, "%.1f%%", 50 * hits / (double)entries);
    sacache_destroy(cache);
}

static double slowest_call(struct trial *trial)
{
    double *least = calloc(2 * trial->entries, sizeof *least);
    if (!least) {
        err(1, "malloc");
    }
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        time_calls(trial, least, repeat);
    }
    double slowest = 0;
    for (uint64_t call = 0; call < 2 * trial->entries; call++) {
        slowest = least[call] > slowest ? least[call] : slowest;
    }
    free(least);
    return slowest;
}

static double measure_first(void *trials)
{
    return slowest_call(trials);
}

static double measure_second(void *trials)
{
    return slowest_call((struct trial *)trials + 1);
}

static void compare(const char *work, const char *beside, struct trial theirs, struct trial ours)
{
    struct trial trials[] = {theirs, ours};
    row_measure(&(struct row){work, beside, "<=", trials[1].hits, 3}, measure_first, measure_second,
                trials);
}

int main(void)
{
    const enum sacache_rehash incremental = SACACHE_REHASH_INCREMENTAL;
    compare("Slowest call in an incremental rehash, k = 2¹⁶", "a full flush",
            (struct trial){1 << 16, SACACHE_REHASH_FULL, ""},
            (struct trial){1 << 16, incremental, ""});
    compare("Slowest call in an incremental rehash, k = 2²⁰", "a full flush",
            (struct trial){1 << 20, SACACHE_REHASH_FULL, ""},
            (struct trial){1 << 20, incremental, ""});
    compare("Slowest call in an incremental rehash, k = 2²⁰", "the same at k = 2¹⁶",
            (struct trial){1 << 16, incremental, ""}, (struct trial){1 << 20, incremental, ""});
}
