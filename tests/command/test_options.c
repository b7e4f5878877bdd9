/* The settings as users write them. */
#include "record/options.h"
#include "support/unit.h"

#include <string.h>

static char message[700];
static struct options options;

#define READ(...) read_all((char *[]){__VA_ARGS__, NULL})

static bool read_all(char *const *environment)
{
    struct text error = TEXT_OVER(message);
    return options_read(&options, environment, &error);
}

UNIT_TEST(the_defaults_are_those_of_the_manual)
{
    CU_ASSERT(READ("PATH=/bin", "SACACHE_WAYS=", "SACACHE_LOG=  "));
    CU_ASSERT(options.table.entries == 65536 && options.table.ways == 64);
    CU_ASSERT(options.table.entry_size == 4096 && options.table.rehash_period == 1048576);
    CU_ASSERT(options.table.rehash == SACACHE_REHASH_INCREMENTAL && !options.seed_given);
    CU_ASSERT(options.ttl == 1000000000 && options.adapt && !options.verify && !options.log);
    CU_ASSERT_STRING_EQUAL(options.functions, "read");
}

UNIT_TEST(sizes_take_units_in_any_case)
{
    CU_ASSERT(READ("SACACHE_ENTRIES= 4k ") && options.table.entries == 4096);
    CU_ASSERT(READ("SACACHE_ENTRIES=1.5M") && options.table.entries == 3 << 19);
    CU_ASSERT(READ("SACACHE_MEMORY=512M") && options.table.entries == 131072);
    CU_ASSERT(READ("SACACHE_MEMORY=1 GiB", "SACACHE_BLOCK=64kb") && options.table.entries == 16384);
    CU_ASSERT(READ("SACACHE_ENTRIES=100", "SACACHE_WAYS=7") && options.table.entries == 105);
    CU_ASSERT(READ("SACACHE_ENTRIES=1", "SACACHE_WAYS=AUTO") && options.table.ways == 1);
}

UNIT_TEST(a_period_is_a_number_a_multiple_or_a_power)
{
    CU_ASSERT(READ("SACACHE_REHASH_PERIOD=1000") && options.table.rehash_period == 1000);
    CU_ASSERT(READ("SACACHE_REHASH_PERIOD=0.5X") && options.table.rehash_period == 32768);
    CU_ASSERT(READ("SACACHE_REHASH_PERIOD=k^2") && options.table.rehash_period == 1ULL << 32);
    CU_ASSERT(READ("SACACHE_REHASH_PERIOD=K^9") && options.table.rehash_period == UINT64_MAX);
}

UNIT_TEST(times_fractions_and_switches)
{
    CU_ASSERT(READ("SACACHE_TTL=250ms") && options.ttl == 250000000);
    CU_ASSERT(READ("SACACHE_TTL=1.5") && options.ttl == 1500000000);
    CU_ASSERT(READ("SACACHE_TTL=0") && options.ttl == 0);
    CU_ASSERT(READ("SACACHE_TTL= Inf") && options.ttl == QUANTITY_FOREVER);
    CU_ASSERT(READ("SACACHE_VERIFY=1") && options.verify == QUANTITY_ONE);
    CU_ASSERT(READ("SACACHE_VERIFY=1%") && options.verify == QUANTITY_ONE / 100);
    CU_ASSERT(READ("SACACHE_STATS=Yes", "SACACHE_ADAPT=off") && options.stats && !options.adapt);
    CU_ASSERT(READ("SACACHE_REHASH=Full ") && options.table.rehash == SACACHE_REHASH_FULL);
    CU_ASSERT(READ("SACACHE_SEED=18446744073709551615") && options.table.seed == UINT64_MAX);
}

UNIT_TEST(a_share_that_was_given_is_told_from_one_that_is_implied)
{
    CU_ASSERT(READ("SACACHE_STABLE=/a:/b") && options.share == OPTIONS_SHARE_OFF);
    CU_ASSERT(READ("SACACHE_RUN_TABLE=1:2") && options.share == OPTIONS_SHARE_RUN &&
              !options.share_given);
    CU_ASSERT(READ("SACACHE_SHARE= Run") && options.share == OPTIONS_SHARE_RUN &&
              options.share_given);
    CU_ASSERT(READ("SACACHE_SHARE=off", "SACACHE_RUN_TABLE=1:2") && !options.share);
    CU_ASSERT(READ("SACACHE_SHARE=0") && options.share == OPTIONS_SHARE_OFF);
    CU_ASSERT(READ("SACACHE_SHARE=py-3.11") && options.share == OPTIONS_SHARE_NAMED);
    CU_ASSERT_STRING_EQUAL(options.share_name, "py-3.11");
    CU_ASSERT(!READ("SACACHE_SHARE=..") && !READ("SACACHE_SHARE=a/b") && !READ("SACACHE_STABLE=:"));
    CU_ASSERT(READ("SACACHE_POLICY=S3FIFO") && options.policy == SACACHE_POLICY_S3FIFO);
    CU_ASSERT(!READ("SACACHE_POLICY=clock") && !READ("SACACHE_SHARE_DIR=shm"));
}

UNIT_TEST(a_bad_value_gets_one_line_with_the_variable_and_what_it_accepts)
{
    static char *const bad[] = {
        "SACACHE_ENTRIES=0",
        "SACACHE_ENTRIES=-1",
        "SACACHE_ENTRIES=2G",
        "SACACHE_ENTRIES=1.5",
        "SACACHE_ENTRIES=1\n2",
        "SACACHE_MEMORY=1",
        "SACACHE_MEMORY=99999999999999999999G",
        "SACACHE_BLOCK=63",
        "SACACHE_WAYS=1025",
        "SACACHE_WAYS=0",
        "SACACHE_REHASH=fully",
        "SACACHE_REHASH_PERIOD=0",
        "SACACHE_REHASH_PERIOD=x",
        "SACACHE_SEED=18446744073709551616",
        "SACACHE_TTL=soon",
        "SACACHE_TTL=-1",
        "SACACHE_VERIFY=2",
        "SACACHE_STATS=maybe",
        "SACACHE_LOG=%q.json",
        "SACACHE_LOG=end%",
        "SACACHE_TRACE=folder/",
        "SACACHE_PATHS=::",
    };
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++) {
        CU_ASSERT_FALSE(READ(bad[i]));
        CU_ASSERT(strncmp(message, bad[i], strcspn(bad[i], "=")) == 0);
        CU_ASSERT(strstr(message, "accepts") && !strchr(message, '\n'));
    }
}

UNIT_TEST(settings_that_contradict_each_other_are_refused)
{
    CU_ASSERT(!READ("SACACHE_ENTRIES=8", "SACACHE_WAYS=16") && strstr(message, "8 entries"));
    CU_ASSERT(!READ("SACACHE_ENTRIES=8", "SACACHE_MEMORY=1M") && strstr(message, "only one"));
    CU_ASSERT(!READ("SACACHE_LOG=a", "SACACHE_TRACE=a") && strstr(message, "same file"));
}

UNIT_TEST(only_our_prefix_can_be_unknown)
{
    struct text warning = TEXT_OVER(message);
    CU_ASSERT_FALSE(options_is_unknown("SACACHE_WAYS=4", &warning));
    CU_ASSERT_FALSE(options_is_unknown("SACACHEWAYS=4", &warning));
    CU_ASSERT(options_is_unknown("SACACHE_WAY=4", &warning) && strstr(message, "SACACHE_WAY"));
}
