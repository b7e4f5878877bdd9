/* What sacache.h promises, through the shared library. */
#include "cache/sacache.h"
#include "support/unit.h"

#include <dlfcn.h>
#include <errno.h>
#include <stdbool.h>
#include <string.h>

static enum sacache_status put(struct sacache *cache, const char *key, const char *value)
{
    return sacache_put(cache, key, strlen(key), value, strlen(value));
}

static bool holds(struct sacache *cache, const char *key, const char *expected)
{
    char value[256];
    size_t size = sizeof value;
    return sacache_get(cache, key, strlen(key), value, &size) == SACACHE_OK &&
           size == strlen(expected) && memcmp(value, expected, size) == 0;
}

static struct sacache_config completed(struct sacache_config config)
{
    struct sacache *cache = sacache_create(&config);
    sacache_get_config(cache, &config);
    sacache_destroy(cache);
    return config;
}

UNIT_TEST(zeros_take_their_defaults)
{
    struct sacache_config config = completed((struct sacache_config){0});
    CU_ASSERT(config.entries == 65536 && config.ways == 64 && config.entry_size == 4096);
    CU_ASSERT(config.rehash == SACACHE_REHASH_INCREMENTAL && config.rehash_period == 16 * 65536);
    CU_ASSERT_EQUAL(completed((struct sacache_config){.entries = 100, .ways = 7}).entries, 105);
    CU_ASSERT_EQUAL(completed((struct sacache_config){.entries = 65537}).ways, 128);
    CU_ASSERT_EQUAL(completed((struct sacache_config){.entries = 256}).ways, 32);
    CU_ASSERT_EQUAL(completed((struct sacache_config){.entries = 3}).ways, 3);
}

UNIT_TEST(impossible_settings_are_refused)
{
    const struct sacache_config bad[] = {
        {.ways = SACACHE_WAYS_MAX + 1},       {.entries = 4, .ways = 5},
        {.entries = SACACHE_ENTRIES_MAX + 1}, {.entry_size = SACACHE_ENTRY_SIZE_MAX + 1},
        {.rehash = SACACHE_REHASH_OFF + 1},
    };
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++) {
        errno = 0;
        CU_ASSERT(sacache_create(&bad[i]) == NULL && errno == EINVAL);
    }
    sacache_destroy(NULL);
}

UNIT_TEST(a_put_replaces_and_only_an_absent_key_is_a_miss)
{
    const char *long_value = "a value that is much too long to live in the slot beside its key";
    struct sacache *cache = sacache_create(NULL);
    CU_ASSERT_FALSE(holds(cache, "key", ""));
    CU_ASSERT(put(cache, "key", "short") == SACACHE_OK && holds(cache, "key", "short"));
    CU_ASSERT(put(cache, "key", long_value) == SACACHE_OK && holds(cache, "key", long_value));
    CU_ASSERT(put(cache, "key", "") == SACACHE_OK && holds(cache, "key", ""));
    CU_ASSERT(put(cache, "", "empty key") == SACACHE_OK && holds(cache, "", "empty key"));
    CU_ASSERT_EQUAL(sacache_misses(cache), 2);
    sacache_destroy(cache);
}

UNIT_TEST(what_is_too_large_changes_nothing)
{
    static const char zeros[101];
    struct sacache *cache = sacache_create(&(struct sacache_config){.entry_size = 100});
    CU_ASSERT_EQUAL(put(cache, "key", "0123456789"), SACACHE_OK);
    CU_ASSERT_EQUAL(sacache_put(cache, "key", 3, zeros, 101), SACACHE_TOO_LARGE);
    CU_ASSERT_EQUAL(sacache_put(cache, zeros, 41, zeros, 60), SACACHE_TOO_LARGE);
    CU_ASSERT_EQUAL(sacache_put(cache, zeros, 40, zeros, 100), SACACHE_OK);
    CU_ASSERT(holds(cache, "key", "0123456789"));

    char small[] = "----!";
    size_t size = 4;
    CU_ASSERT_EQUAL(sacache_get(cache, "key", 3, small, &size), SACACHE_TOO_LARGE);
    CU_ASSERT(size == 10 && small[4] == '!');
    sacache_destroy(cache);
}

UNIT_TEST(a_get_saves_an_entry_from_eviction)
{
    struct sacache *cache = sacache_create(&(struct sacache_config){.entries = 2, .ways = 2});
    put(cache, "a", "1");
    put(cache, "b", "2");
    CU_ASSERT(holds(cache, "a", "1"));
    put(cache, "c", "3");
    CU_ASSERT(holds(cache, "a", "1") && holds(cache, "c", "3") && !holds(cache, "b", "2"));
    sacache_destroy(cache);
}

UNIT_TEST(rehashes_are_counted_in_misses_and_not_in_hits)
{
    struct sacache *cache = sacache_create(&(struct sacache_config){.rehash_period = 2});
    put(cache, "a", "1");
    for (int i = 0; i < 10; i++) {
        CU_ASSERT(holds(cache, "a", "1"));
    }
    CU_ASSERT_EQUAL(sacache_rehashes(cache), 0);
    put(cache, "b", "2");
    CU_ASSERT_EQUAL(sacache_rehashes(cache), 1);
    CU_ASSERT(holds(cache, "a", "1") && holds(cache, "b", "2"));
    sacache_destroy(cache);
}

UNIT_TEST(mimalloc_stays_out_of_the_global_scope)
{
    sacache_destroy(sacache_create(NULL));
    CU_ASSERT_PTR_NULL(dlsym(RTLD_DEFAULT, "mi_malloc"));
}
