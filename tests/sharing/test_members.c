/* A shared table whose members behave: what they see of each other, and what it costs. */
#include "cache/shared/layout.h"
#include "sharing/fixture.h"
#include "support/random.h"
#include "support/unit.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static uint64_t space_of(const char *name)
{
    struct stat status = {0};
    stat(fixture_path(name), &status);
    return (uint64_t)status.st_blocks * 512;
}

static void leave_and_remove(struct sacache *table, const char *name)
{
    table_destroy(table);
    CU_ASSERT(share_remove(fixture_folder(), name, &fixture_result));
}

UNIT_TEST(two_mappings_are_one_table)
{
    struct sacache *one = fixture_open("two", 16 * MIB);
    struct sacache *other = fixture_open("two", 0);
    CU_ASSERT_FATAL(one && other && one->rows != other->rows);
    CU_ASSERT_EQUAL(fixture_request(one, 0, 100), 0);
    CU_ASSERT_EQUAL(fixture_request(other, 0, 100), 100);
    CU_ASSERT(table_misses(other) == 100 && share_count_entries(other) == 100);

    size_t count = 0;
    _Atomic uint64_t *words = share_words(one, &count);
    uint64_t any = 0;
    for (size_t i = 0; i < count; i++) {
        any |= atomic_exchange(&words[i], UINT64_MAX);
    }
    _Atomic uint64_t *counters = share_set_counters(one);
    for (size_t i = 0; i < (size_t)one->set_count * SHARE_SET_COUNTERS; i++) {
        any |= atomic_exchange(&counters[i], UINT64_MAX);
    }
    any |= atomic_fetch_add(share_sequence(one), 1);
    CU_ASSERT(any == 0 && count * sizeof *words == MIB);
    CU_ASSERT(share_words(other, &count)[0] == UINT64_MAX && *share_sequence(other) == 1);
    CU_ASSERT(share_set_counters(other)[0] == UINT64_MAX);
    CU_ASSERT_EQUAL(fixture_request(other, 0, 100), 100);

    CU_ASSERT(share_id(one) == share_id(other) && !share_is_removed(one));
    leave_and_remove(other, "two");
    CU_ASSERT(share_is_removed(one) && fixture_request(one, 0, 100) == 100);
    other = fixture_open("two", MIB);
    CU_ASSERT(share_id(one) != share_id(other) && fixture_request(other, 0, 100) == 0);
    table_destroy(one);
    leave_and_remove(other, "two");
}

UNIT_TEST(members_with_and_without_wide_vectors_agree_on_checksums)
{
    struct sacache *table = fixture_open("vectors", 2 * MIB);
    fixture_request(table, FIRST_BLOCK, 20);
    table->share->has_avx2 = false;
    CU_ASSERT_EQUAL(fixture_request(table, FIRST_BLOCK, 20), 20);
    leave_and_remove(table, "vectors");
}

UNIT_TEST(small_entries_take_their_own_size_and_space_is_taken_as_it_fills)
{
    const uint64_t count = 40000;
    struct sacache *table = fixture_open("small", 28 * MIB);
    CU_ASSERT(space_of("small") < 2 * MIB);
    fixture_request(table, 0, count);
    CU_ASSERT(fixture_request(table, 0, count) > count * 99 / 100);
    CU_ASSERT(space_of("small") < 2 * MIB + count * 320);
    CU_ASSERT_DOUBLE_EQUAL((double)share_usage(table).memory_used, (double)space_of("small"),
                           MIB / 4.0);
    leave_and_remove(table, "small");
}

UNIT_TEST(the_items_grow_into_no_loan)
{
    const uint64_t memory = 4 * MIB;
    const uint64_t loan = 2 * MIB;
    struct sacache *table = fixture_open("loan", memory);
    CU_ASSERT(share_spare(table) > loan && share_spare(table) <= memory * 3 / 4);
    share_borrow(table, loan);
    CU_ASSERT(share_usage(table).memory_used > loan);

    fixture_request(table, FIRST_BLOCK, 2 * memory / BLOCK);
    CU_ASSERT(share_spare(table) == 0);
    CU_ASSERT(space_of("loan") <= memory - loan && !share_usage(table).out_of_space);
    leave_and_remove(table, "loan");
}

UNIT_TEST(ten_times_its_size_stays_within_it_and_keeps_what_is_hot)
{
    const uint64_t memory = 4 * MIB;
    struct sacache *table = fixture_open("tree", memory);
    fixture_request(table, 0, 500);
    fixture_request(table, FIRST_BLOCK, 500);
    CU_ASSERT(!share_usage(table).outgrown);
    uint64_t hot_misses = 0;
    for (uint64_t done = 0; done < 10 * memory / BLOCK; done += 100) {
        fixture_request(table, FIRST_BLOCK + done, 100);
        uint64_t hits = fixture_request(table, 0, 500);
        hot_misses += done > 2 * memory / BLOCK ? 500 - hits : 0;
    }
    CU_ASSERT_EQUAL(hot_misses, 0);
    CU_ASSERT(share_usage(table).outgrown && share_usage(table).bytes_dropped > 8 * memory);
    CU_ASSERT(space_of("tree") <= memory && space_of("tree") > memory * 8 / 10);
    leave_and_remove(table, "tree");
}

UNIT_TEST(a_table_sized_by_entries_holds_that_many_blocks)
{
    struct sacache *table =
        fixture_open_as("counted", (struct share_request){.config = {.entries = 512, .ways = 512}});
    fixture_request(table, FIRST_BLOCK, 512);
    CU_ASSERT(fixture_request(table, FIRST_BLOCK, 512) == 512 && !share_usage(table).outgrown);
    fixture_request(table, 0, 1);
    CU_ASSERT(share_usage(table).outgrown && share_usage(table).evictions == 1);
    leave_and_remove(table, "counted");
}

static bool work_in_crowd(int gate, uint64_t seed)
{
    char byte = 0;
    struct random random = {seed};
    struct share_request request = {.config.rehash_period = 3000, .memory = 4 * MIB};
    struct sacache *table = read(gate, &byte, 1) == 0 ? fixture_open_as("crowd", request) : NULL;
    uint64_t hits = 0;
    for (int i = 0; table && i < 1000; i++) {
        hits += fixture_request(table, random_below(&random, 500), 1);
        fixture_request(table, FIRST_BLOCK + random_below(&random, 2000), 1);
    }
    if (table) {
        atomic_fetch_add(share_sequence(table), 1);
    }
    return hits > 300;
}

UNIT_TEST(sixty_four_start_at_once_and_all_find_one_table)
{
    pid_t members[64];
    int gate[2];
    fixture_folder();
    CU_ASSERT_FATAL(pipe(gate) == 0);
    for (uint64_t i = 0; i < 64; i++) {
        if ((members[i] = fixture_fork()) == 0) {
            close(gate[1]);
            _exit(!work_in_crowd(gate[0], hash_mix(i)));
        }
    }
    close(gate[0]);
    close(gate[1]);
    for (int i = 0; i < 64; i++) {
        CU_ASSERT(fixture_succeeded(members[i]));
    }
    struct sacache *table = fixture_open("crowd", 0);
    CU_ASSERT(*share_sequence(table) == 64 && table_rehashes(table) > 3);
    leave_and_remove(table, "crowd");
}

static int open_descriptors(void)
{
    int count = 0;
    for (int fd = 0; fd < 256; fd++) {
        count += fcntl(fd, F_GETFD) >= 0;
    }
    return count;
}

UNIT_TEST(a_member_keeps_no_descriptor_and_its_errno)
{
    fixture_folder();
    int before = open_descriptors();
    errno = EDOM;
    struct sacache *maker = fixture_open("clean", MIB);
    struct sacache *joiner = fixture_open("clean", MIB);
    CU_ASSERT(!fixture_open("clean", 2 * MIB) && fixture_request(joiner, 0, 10) == 0);
    CU_ASSERT_EQUAL(errno, EDOM);
    CU_ASSERT_EQUAL(open_descriptors(), before);
    table_destroy(maker);
    leave_and_remove(joiner, "clean");
}

UNIT_TEST(the_core_library_opens_a_named_table)
{
    char value[8] = "";
    size_t size = sizeof value;
    setenv("SACACHE_SHARE_DIR", fixture_folder(), true);
    struct sacache *one = sacache_open_shared("core", NULL, SACACHE_POLICY_S3FIFO, MIB);
    struct sacache *other = sacache_open_shared("core", NULL, SACACHE_POLICY_LRU, 0);
    CU_ASSERT_FATAL(one && other);
    CU_ASSERT_EQUAL(sacache_get_policy(other), SACACHE_POLICY_S3FIFO);
    CU_ASSERT(sacache_put(one, "k", 1, "old", 4) == SACACHE_OK);
    CU_ASSERT(sacache_put(one, "k", 1, "newer", 6) == SACACHE_OK);
    CU_ASSERT(sacache_get(other, "k", 1, value, &size) == SACACHE_OK && !strcmp(value, "newer"));
    size = 2;
    CU_ASSERT(sacache_get(other, "k", 1, value, &size) == SACACHE_TOO_LARGE && size == 6);
    CU_ASSERT(sacache_put(one, NULL, 0, NULL, 0) == SACACHE_OK);
    CU_ASSERT(sacache_get(other, NULL, 0, value, &size) == SACACHE_OK && size == 0);
    CU_ASSERT_EQUAL(sacache_misses(other), 2);
    CU_ASSERT(!sacache_open_shared("core", NULL, SACACHE_POLICY_LRU, 2 * MIB) && errno == EEXIST);
    CU_ASSERT(!sacache_open_shared("../x", NULL, SACACHE_POLICY_LRU, MIB) && errno == EINVAL);
    CU_ASSERT(!sacache_open_shared("tiny", NULL, SACACHE_POLICY_LRU, KIB) && errno == EINVAL);
    sacache_destroy(one);
    sacache_destroy(other);
    CU_ASSERT(sacache_remove_shared("core") == 0);
    CU_ASSERT(sacache_remove_shared("core") == -1 && errno == ENOENT);
}
