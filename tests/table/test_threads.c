/* Threads getting and putting through constant rehashes. sanitizers.sh runs this too. */
#include "cache/set.h"
#include "support/unit.h"
#include "table/entries.h"

#include <pthread.h>
#include <signal.h>
#include <unistd.h>

#ifndef REQUESTS
#define REQUESTS 40000
#endif

enum {
    THREADS = 4
};

struct worker {
    pthread_t thread;
    struct sacache *cache;
    struct random random;
    uint64_t hits;
    uint64_t wrong;
};

static void *work(void *argument)
{
    struct worker *worker = argument;
    struct entry entry;
    uint8_t value[ENTRY_SIZE];
    for (int i = 0; i < REQUESTS; i++) {
        entry_make(&entry,
                   (uint32_t)random_below(&worker->random, 2 * worker->cache->config.entries));
        size_t size = i % 2 ? sizeof value : entry.value_size;
        bool hit =
            sacache_get(worker->cache, entry.key, entry.key_size, value, &size) == SACACHE_OK;
        worker->hits += hit;
        worker->wrong += hit && !entry_has_value(&entry, value, size);
        if (!hit || i % 16 == 0) {
            sacache_put(worker->cache, entry.key, entry.key_size, entry.value, entry.value_size);
        }
    }
    return NULL;
}

static bool slots_are_distinct(struct sacache *table, uint64_t one, uint64_t other)
{
    struct slot *left = &table->slots[one];
    struct slot *right = &table->slots[other];
    uint64_t phase = table->phase;
    uint32_t sets = table->set_count;
    bool both_live =
        set_way_is_live(table, (uint32_t)(one % sets), (uint32_t)(one / sets), phase) &&
        set_way_is_live(table, (uint32_t)(other % sets), (uint32_t)(other / sets), phase);
    return (!left->buffer || left->buffer != right->buffer) &&
           (!both_live || left->key_size != right->key_size ||
            memcmp(slot_key(left, left->buffer, left->key_size),
                   slot_key(right, right->buffer, right->key_size), left->key_size) != 0);
}

/* At rest: no lock held, no slot half written, no buffer shared, and no key there twice. */
static bool is_sound(struct sacache *table)
{
    bool sound = true;
    for (uint64_t one = 0; one < table->config.entries; one++) {
        sound &= !table->locks[one % table->set_count].owner && table->slots[one].sequence % 2 == 0;
        for (uint64_t other = 0; other < one; other++) {
            sound &= slots_are_distinct(table, one, other);
        }
    }
    return sound;
}

static void stress_policy(const struct sacache_config *config, enum sacache_policy policy)
{
    struct sacache *cache = sacache_create_with_policy(config, policy);
    struct worker workers[THREADS];
    for (uint64_t i = 0; i < THREADS; i++) {
        workers[i] = (struct worker){.cache = cache, .random = {i}};
        pthread_create(&workers[i].thread, NULL, work, &workers[i]);
    }
    for (int i = 0; i < THREADS; i++) {
        pthread_join(workers[i].thread, NULL);
        CU_ASSERT_EQUAL(workers[i].wrong, 0);
        CU_ASSERT(workers[i].hits > REQUESTS / 20);
    }
    CU_ASSERT(is_sound(cache));
    CU_ASSERT_EQUAL(sacache_rehashes(cache), config->rehash == SACACHE_REHASH_OFF
                                                 ? 0
                                                 : sacache_misses(cache) / config->rehash_period);
    sacache_destroy(cache);
}

static void stress(uint64_t entries, uint32_t ways, enum sacache_rehash rehash, uint64_t period)
{
    struct sacache_config config = {entries, ENTRY_SIZE, period, 1, ways, rehash};
    stress_policy(&config, SACACHE_POLICY_LRU);
    stress_policy(&config, SACACHE_POLICY_S3FIFO);
    stress_policy(&config, SACACHE_POLICY_KEEP);
}

UNIT_TEST(all_in_one_set)
{
    stress(4, 4, SACACHE_REHASH_OFF, 1);
    stress(4, 4, SACACHE_REHASH_INCREMENTAL, 9);
}

UNIT_TEST(through_full_flushes)
{
    stress(96, 12, SACACHE_REHASH_FULL, 150);
}

UNIT_TEST(through_incremental_flushes)
{
    stress(96, 12, SACACHE_REHASH_INCREMENTAL, 60);
    stress(256, 64, SACACHE_REHASH_INCREMENTAL, 600);
}

UNIT_TEST(a_set_whose_owner_is_gone_is_refused_and_then_recovered)
{
    const uint32_t gone = lock_self() + 1000;
    char value = 0;
    size_t size = 1;
    struct sacache *cache = sacache_create(&(struct sacache_config){.entries = 2, .ways = 2});
    sacache_put(cache, "a", 1, "1", 1);
    sacache_put(cache, "b", 1, "2", 1);
    cache->locks[0].owner = gone;
    slot_begin_write(set_slot(cache, 0, 0));

    CU_ASSERT_EQUAL(sacache_put(cache, "c", 1, "3", 1), SACACHE_BUSY);
    CU_ASSERT_EQUAL(sacache_get(cache, "a", 1, &value, &size), SACACHE_MISS);
    table_recover(cache, gone);
    CU_ASSERT(is_sound(cache));
    CU_ASSERT_EQUAL(sacache_get(cache, "a", 1, &value, &size), SACACHE_MISS);
    CU_ASSERT_EQUAL(sacache_put(cache, "c", 1, "3", 1), SACACHE_OK);
    CU_ASSERT(sacache_get(cache, "b", 1, &value, &size) == SACACHE_OK && value == '2');
    sacache_destroy(cache);
}

static const uint64_t rival_keys[2][2] = {{1, 1}, {2, 2}};
static struct slot *contested;
static volatile sig_atomic_t rewrites;
static volatile sig_atomic_t is_armed;

/* As another thread's puts would, under two keys with one tag. A key's value is its first word. */
static void rewrite_slot(int signal_number)
{
    const uint64_t *key = rival_keys[++rewrites % 2];
    (void)signal_number;
    slot_begin_write(contested);
    slot_fill(contested, key, sizeof *rival_keys, key, sizeof *key);
    slot_end_write(contested);
    is_armed = false;
}

/*
 * A signal lands between any two instructions of a get, which threads on few processors seldom do.
 */
UNIT_TEST(a_get_that_is_overtaken_never_gives_the_value_of_another_key)
{
    const uint64_t *key = rival_keys[0];
    struct sacache *cache = sacache_create(&(struct sacache_config){.entries = 64, .ways = 64});
    sacache_put(cache, key, sizeof *rival_keys, key, sizeof *key);
    for (contested = cache->slots; contested->key_size != sizeof *rival_keys;) {
        contested++;
    }
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = rewrite_slot}, NULL);
    uint64_t hits = 0;
    uint64_t wrong = 0;
    while (rewrites < REQUESTS / 4 || is_armed) {
        if (!is_armed) {
            is_armed = true;
            ualarm(20, 0);
        }
        /* Room for exactly a word has a path of its own. */
        for (size_t room = sizeof *key; room <= sizeof *rival_keys; room += sizeof *key) {
            uint64_t value[2] = {0};
            size_t size = room;
            bool hit = sacache_get(cache, key, sizeof *rival_keys, value, &size) == SACACHE_OK;
            hits += hit;
            wrong += hit && value[0] != *key;
        }
    }
    CU_ASSERT(hits > 0 && wrong == 0);
    sacache_destroy(cache);
}
