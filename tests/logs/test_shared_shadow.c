/* The full LRU of a shared table, when a member stops in its turn or scribbles. */
#include "cache/hash.h"
#include "cache/shared/share.h"
#include "record/shadow.h"
#include "record/shared_shadow.h"
#include "support/unit.h"

#include <stdlib.h>

enum {
    ENTRIES = 64
};

static struct sacache *table;

static struct shared_shadow *begin(void)
{
    struct share_request request = {.config = {.entries = ENTRIES, .ways = 8}};
    table = share_create_unnamed(&request, &(struct share_ticket){0}, &(struct share_result){0});
    struct shared_shadow *shared = table ? shared_shadow_open(table) : NULL;
    if (!shared) {
        exit(77); /* no System V shared memory */
    }
    return shared;
}

static bool request_in(struct shared_shadow *shared, uint64_t *turn, uint64_t key)
{
    return shared_shadow_request(shared, turn, table,
                                 &(struct table_event){.fingerprint = hash_mix(key)});
}

static bool request(struct shared_shadow *shared, uint64_t key)
{
    uint64_t turn = shared_shadow_begin_turn(shared);
    bool hit = request_in(shared, &turn, key);
    shared_shadow_end_turn(shared, turn);
    return hit;
}

UNIT_TEST(a_member_that_stops_at_the_table_loses_its_turn_and_nothing_else)
{
    struct shared_shadow *one = begin();
    struct shared_shadow *other = shared_shadow_open(table);
    CU_ASSERT_FALSE(request(one, 1));
    uint64_t turn = shared_shadow_begin_turn(one);
    CU_ASSERT(request(other, 1));
    CU_ASSERT_FALSE(request_in(one, &turn, 2));
    shared_shadow_end_turn(one, turn);
    CU_ASSERT(request(other, 1) && request(other, 2));
}

UNIT_TEST(a_member_that_stops_in_the_links_empties_them_and_again_when_it_wakes)
{
    struct shared_shadow *shared = begin();
    uint64_t turn = shared_shadow_begin_turn(shared);
    request_in(shared, &turn, 1);
    CU_ASSERT_FALSE(request(shared, 1));
    CU_ASSERT(request(shared, 1));
    shared_shadow_end_turn(shared, turn);
    CU_ASSERT_FALSE(request(shared, 1));
}

/* Small numbers make circles, and large ones lead far outside. */
UNIT_TEST(scribbled_links_neither_hang_a_request_nor_lead_it_astray)
{
    size_t count = shadow_size(ENTRIES) / sizeof(uint32_t);
    uint32_t *words = calloc(2 * count, sizeof *words);
    for (uint64_t round = 0; round < 200; round++) {
        struct shadow shadow = shadow_over(words, ENTRIES);
        for (size_t i = 0; i < count; i++) {
            uint64_t random = hash_mix(round * count + i);
            words[i] = (uint32_t)(round % 2 ? random : random % (ENTRIES + 8));
        }
        for (uint64_t key = 0; key < 200; key++) {
            shadow_request(&shadow, hash_mix(key));
        }
    }
    for (size_t i = count; i < 2 * count; i++) {
        CU_ASSERT_EQUAL(words[i], 0);
    }
    free(words);
}
