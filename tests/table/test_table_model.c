/* The table agrees with the plain model, request by request: by any instructions, and shared. */
#include "cache/fast_path.h"
#include "cache/shared/layout.h"
#include "model/plain_cache.h"
#include "support/unit.h"
#include "table/entries.h"

enum {
    REQUESTS = 12000
};

struct trial {
    struct sacache_config config;
    const struct table_code *code;
    uint64_t fingerprint_mask;
    enum sacache_policy policy;
};

/* As the preload object does it. False if a hit has the wrong value, or a put fails. */
static bool request(struct sacache *table, uint32_t number, struct table_event *event)
{
    struct entry entry;
    uint8_t value[ENTRY_SIZE];
    entry_make(&entry, number);
    if (!table_get(table, entry.key, entry.key_size, &(struct excerpt){value, 0, sizeof value},
                   event)) {
        return table_put(table, entry.key, entry.key_size, entry.value, entry.value_size, event) ==
               SACACHE_OK;
    }
    if (event->needs_remap) {
        table_remap(table, entry.key, entry.key_size, event);
    }
    return entry_has_value(&entry, value, event->value_size);
}

/* Half from a set that fits and half from one that does not, so that hits and misses abound. */
static uint32_t draw(struct random *random, uint64_t entries)
{
    return (uint32_t)random_below(random, random_below(random, 2) ? entries / 2 + 1 : 3 * entries);
}

static struct sacache *create(const struct trial *trial)
{
    if (trial->code != &table_shared_code) {
        return table_create_private(&trial->config, trial->policy);
    }
    /* With memory to spare, only the ways decide what is evicted. */
    struct share_request request = {.config = trial->config,
                                    .memory = 16 << 20,
                                    .policy = trial->policy,
                                    .insists_on_seed = true};
    struct share_ticket ticket;
    struct share_result result;
    return share_create_unnamed(&request, &ticket, &result);
}

static void compare(const struct trial *trial)
{
    struct sacache *table = create(trial);
    struct plain_cache *model = plain_cache_create(&trial->config, trial->policy);
    table->code = *trial->code;
    table->fingerprint_mask = trial->fingerprint_mask;
    struct random random = {trial->config.seed};
    int hits = 0;
    int agreed = 0;
    for (; agreed < REQUESTS; agreed++) {
        uint32_t number = draw(&random, trial->config.entries);
        struct table_event event = {0};
        bool right = request(table, number, &event);
        struct plain_outcome expected = plain_cache_request(model, number, event.fingerprint);
        if (!right || event.hit != expected.hit || event.set != expected.set ||
            event.evicted != expected.displaced) {
            printf("\n%s, policy %d, %u ways, mode %d, period %lu: request %d differs\n",
                   trial->code->name, trial->policy, trial->config.ways, trial->config.rehash,
                   trial->config.rehash_period, agreed);
            break;
        }
        hits += event.hit;
    }
    CU_ASSERT_EQUAL(agreed, REQUESTS);
    CU_ASSERT(hits > 0 && hits < REQUESTS);
    CU_ASSERT_EQUAL(table_rehashes(table), plain_cache_rehashes(model));
    CU_ASSERT_EQUAL(table_rehashes(table) > 0, trial->config.rehash != SACACHE_REHASH_OFF);
    plain_cache_destroy(model);
    table_destroy(table);
}

static void compare_all(enum sacache_rehash rehash, uint64_t fingerprint_mask)
{
    static const uint32_t shapes[][2] = {{1, 1},  {1, 64}, {2, 50}, {3, 7},   {16, 8},  {32, 5},
                                         {33, 3}, {64, 4}, {65, 2}, {100, 3}, {1024, 1}};
    for (size_t code = 0; code <= table_code_count; code++) {
        const struct table_code *operations =
            code < table_code_count ? &table_codes[code] : &table_shared_code;
        for (size_t i = 0; operations->usable() && i < sizeof shapes / sizeof *shapes; i++) {
            /* When all keys collide, each lookup compares the whole set. */
            if (!fingerprint_mask && shapes[i][0] > 100) {
                continue;
            }
            uint64_t entries = (uint64_t)shapes[i][0] * shapes[i][1];
            /* Several sweeps to a miss, exactly one, and a sweep that ends before the period. */
            uint64_t periods[] = {entries / 3 + 2, entries + 1 / entries, 3 * entries};
            struct sacache_config config = {
                .entries = entries,
                .entry_size = ENTRY_SIZE,
                .rehash_period = periods[(i + code) % 3],
                .seed = 100 * code + i,
                .ways = shapes[i][0],
                .rehash = rehash,
            };
            compare(&(struct trial){config, operations, fingerprint_mask, SACACHE_POLICY_LRU});
            compare(&(struct trial){config, operations, fingerprint_mask, SACACHE_POLICY_S3FIFO});
            compare(&(struct trial){config, operations, fingerprint_mask, SACACHE_POLICY_KEEP});
        }
    }
}

UNIT_TEST(without_rehashing)
{
    compare_all(SACACHE_REHASH_OFF, UINT64_MAX);
}

UNIT_TEST(with_full_flushing)
{
    compare_all(SACACHE_REHASH_FULL, UINT64_MAX);
}

UNIT_TEST(with_incremental_flushing)
{
    compare_all(SACACHE_REHASH_INCREMENTAL, UINT64_MAX);
}

UNIT_TEST(with_a_hash_that_is_always_zero)
{
    compare_all(SACACHE_REHASH_OFF, 0);
    compare_all(SACACHE_REHASH_FULL, 0);
    compare_all(SACACHE_REHASH_INCREMENTAL, 0);
}

/* Words under keys of 16 bytes in sets of 64 ways have a path of their own. */
static void compare_words(const struct table_code *code, enum sacache_policy policy)
{
    const struct sacache_config config = {256, 64, 900, 7, 64, SACACHE_REHASH_INCREMENTAL};
    struct sacache *table = table_create_private(&config, policy);
    struct plain_cache *model = plain_cache_create(&config, policy);
    struct random random = {1};
    int differences = 0;
    table->code = *code;
    for (int i = 0; i < REQUESTS; i++) {
        uint64_t key[2] = {0, draw(&random, config.entries)};
        uint64_t right = key[1] % 8 ? ~key[1] : 0;
        size_t right_size = key[1] % 8 ? sizeof right : 4;
        uint64_t value = 0;
        size_t size = sizeof value;
        struct table_event event;
        bool hit = code->get_whole(table, key, sizeof key, &value, &size) == SACACHE_OK;
        if (!hit) {
            table_put(table, key, sizeof key, &right, right_size, &event);
        }
        uint64_t fingerprint = fingerprint_of(table, key, sizeof key);
        differences += hit != plain_cache_request(model, key[1], fingerprint).hit ||
                       (hit && (value != right || size != right_size));
    }
    CU_ASSERT(differences == 0 && table_rehashes(table) > 2);
    plain_cache_destroy(model);
    table_destroy(table);
}

UNIT_TEST(with_words_for_values)
{
    for (const struct table_code *code = table_codes; code < table_codes + table_code_count;
         code++) {
        if (code->usable()) {
            compare_words(code, SACACHE_POLICY_LRU);
            compare_words(code, SACACHE_POLICY_S3FIFO);
            compare_words(code, SACACHE_POLICY_KEEP);
        }
    }
}

/* A writer that came to a held set would add a refusal to its lease. */
UNIT_TEST(a_short_period_sweeps_no_empty_set)
{
    for (uint64_t period = 1; period <= 4096; period *= 8) {
        struct trial trial = {
            .config = {65536, ENTRY_SIZE, period, 1, 4, SACACHE_REHASH_INCREMENTAL},
            .code = &table_shared_code};
        struct sacache *table = create(&trial);
        struct table_event event;
        uint32_t held[64];
        uint32_t count = 0;
        uint32_t generation = 0;
        uint64_t visits = 0;
        *table->shared_misses = period - 1; /* the first miss ends the epoch */
        CU_ASSERT(request(table, 0, &event));
        for (uint32_t set = event.set + 1; count < 64; set += 251) {
            held[count++] = set % table->set_count;
            CU_ASSERT(lease_acquire(&table->share->leases[set % table->set_count], &generation));
        }
        for (uint32_t number = 1; number <= 8; number++) {
            CU_ASSERT(request(table, number, &event));
        }
        while (count > 0) {
            visits += table->share->leases[held[--count]].word != 1;
        }
        CU_ASSERT_EQUAL(visits, 0);
        CU_ASSERT(table_rehashes(table) > 0);
        table_destroy(table);
    }
}
