/* Resident memory: touched only as it is used, and bounded however long the run. */
#include "cache/sacache.h"
#include "support/random.h"
#include "support/unit.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    BLOCK = 4096,
    MEBIBYTE = 1 << 20,
};

static double resident_bytes(void)
{
    char text[2048] = "";
    FILE *file = fopen("/proc/self/smaps_rollup", "r");
    if (!file || !fread(text, 1, sizeof text - 1, file) || !strstr(text, "Anonymous:")) {
        abort();
    }
    fclose(file);
    return 1024 * strtod(strstr(text, "Anonymous:") + strlen("Anonymous:"), NULL);
}

/* Sizes below `varied_until` puts are random, so that small buffers are left over in the end. */
static double growth(uint64_t entries, uint64_t puts, uint64_t varied_until)
{
    static const char block[BLOCK];
    struct random random = {entries};
    double before = resident_bytes();
    struct sacache *cache =
        sacache_create(&(struct sacache_config){.entries = entries, .rehash_period = 2 * entries});
    for (uint64_t key = 0; key < puts; key++) {
        size_t size = key < varied_until ? BLOCK >> random_below(&random, 8) : BLOCK;
        if (sacache_put(cache, &key, sizeof key, block, size) != SACACHE_OK) {
            abort();
        }
    }
    return resident_bytes() - before;
}

/* In a child, so that no memory is left over from another test. */
static bool grows_within(uint64_t entries, uint64_t puts, uint64_t varied_until, double least,
                         double most)
{
    fflush(stdout);
    if (fork() == 0) {
        double grown = growth(entries, puts, varied_until);
        printf("%.3f of entries x block; ", grown / (double)(entries * BLOCK));
        exit(grown < least || grown > most);
    }
    int status = -1;
    wait(&status);
    return status == 0;
}

UNIT_TEST(a_large_table_with_few_entries_is_small)
{
    CU_ASSERT(grows_within(1 << 22, 50, 0, 50 * BLOCK, 2 * MEBIBYTE));
}

UNIT_TEST(a_table_full_of_blocks_stays_within_its_size)
{
    for (uint64_t entries = 1024; entries <= 16384; entries *= 4) {
        double size = (double)(entries * BLOCK);
        CU_ASSERT(grows_within(entries, 24 * entries, 0, 0.95 * size, 1.15 * size));
        CU_ASSERT(grows_within(entries, 24 * entries, 12 * entries, 0.95 * size, 1.15 * size));
    }
}

/* Locking makes all that is writable resident, whether it is in use or only reserved. */
static bool locked_grows_within(uint64_t blocks, bool locks_first, double most)
{
    static const char block[BLOCK];
    fflush(stdout);
    if (fork() == 0) {
        if (mlockall(MCL_CURRENT | (locks_first ? MCL_FUTURE : 0)) != 0 || geteuid() != 0) {
            printf("not tried: it takes root; ");
            exit(0);
        }
        double before = resident_bytes();
        struct sacache *cache = sacache_create(NULL);
        for (uint64_t key = 0; key < blocks; key++) {
            if (sacache_put(cache, &key, sizeof key, block, BLOCK) != SACACHE_OK) {
                abort();
            }
        }
        bool locked = mlockall(MCL_CURRENT) == 0;
        double grown = resident_bytes() - before;
        printf("%.1f MiB; ", grown / MEBIBYTE);
        exit(!locked || grown > most);
    }
    int status = -1;
    wait(&status);
    return status == 0;
}

UNIT_TEST(a_program_that_locks_its_memory_pays_for_little_more_than_it_uses)
{
    CU_ASSERT(locked_grows_within(1, true, 4 * MEBIBYTE));
    CU_ASSERT(locked_grows_within(12288, true, (48 * 1.25 + 8) * MEBIBYTE));
    /* What mimalloc maps for itself is locked too if that comes afterwards. */
    CU_ASSERT(locked_grows_within(1, false, 8 * MEBIBYTE));
    CU_ASSERT(locked_grows_within(12288, false, (48 * 1.25 + 48) * MEBIBYTE));
}
