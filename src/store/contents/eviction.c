/* A hand goes round the ledger, and the idlest file that it has passed is the next victim. */
#include "store/contents/eviction.h"

#include "store/contents/accounts.h"
#include "store/contents/io.h"

#include <fcntl.h>

enum {
    SAMPLES = 48,
    LINES_MAX = 256, /* to find them in, when there is a victim already */
    PINNED_MAX = 4,
};

static bool is_idler(const struct account *one, const struct account *other)
{
    return one->line &&
           (!other->line || one->line->residency.last_use < other->line->residency.last_use);
}

static struct account choose_victim(const struct store *store)
{
    const struct ledger *ledger = &store->ledger;
    struct ledger_header *header = ledger->header;
    struct account victim = ledger_line(ledger, (uint32_t)header->victim);
    if (victim.line && victim.line->residency.last_use != header->victim_use) {
        victim.line = NULL;
    }
    uint64_t capacity = ledger_capacity(ledger);
    uint64_t lines = victim.line ? LINES_MAX : capacity;
    uint64_t hand = header->hand;
    for (int samples = 0; capacity && lines && samples < SAMPLES; lines--, hand++) {
        struct account sample = ledger_line(ledger, (uint32_t)(hand % capacity));
        samples += sample.line != NULL;
        victim = is_idler(&sample, &victim) ? sample : victim;
    }
    header->hand = hand;
    if (victim.line) {
        header->victim = victim.number;
        header->victim_use = victim.line->residency.last_use;
    }
    return victim;
}

static bool evict(const struct store *store, const struct account *victim)
{
    if (!accounts_close_unless_pinned(store, victim)) {
        policy_add(&store->ledger.policy, &victim->line->residency, 0); /* so another is chosen */
        return false;
    }
    store->ledger.header->evictions++;
    return true;
}

static bool has_ghosts(const struct store *store)
{
    if (!store->ledger.header->has_ghosts) {
        long fd = member_open(store, STORE_LEDGER_FILE, O_RDWR);
        ledger_allocate_ghosts(&store->ledger, fd);
        io_close(fd);
    }
    return store->ledger.header->has_ghosts;
}

static bool yields_to(const struct store *store, const struct account *victim,
                      const struct miss *miss)
{
    const struct ledger_header *header = store->ledger.header;
    return victim->line && has_ghosts(store) &&
           policy_prefers(&store->ledger.policy, miss, &victim->line->residency,
                          (struct occupancy){header->size, header->files});
}

bool eviction_is_needless(const struct store *store, uint64_t cost)
{
    uint64_t size = store->ledger.header->size;
    return cost <= size &&
           ledger_used(&store->ledger) + ledger_held_back(&store->ledger) <= size - cost;
}

bool eviction_would_admit(const struct store *store, const struct miss *miss, uint64_t cost)
{
    if (eviction_is_needless(store, cost)) {
        return true;
    }
    struct account victim = choose_victim(store);
    return cost < store->ledger.header->size && yields_to(store, &victim, miss);
}

bool eviction_make_room(const struct store *store, const struct miss *miss, uint64_t cost)
{
    for (int pinned = 0; !eviction_is_needless(store, cost);) {
        struct account victim = choose_victim(store);
        if (pinned == PINNED_MAX || cost >= store->ledger.header->size ||
            !yields_to(store, &victim, miss) || !member_reaches_folder(store)) {
            return false;
        }
        pinned += !evict(store, &victim);
    }
    return true;
}

void eviction_trim(const struct store *store, uint64_t count)
{
    for (; count && !eviction_is_needless(store, 0); count--) {
        struct account victim = choose_victim(store);
        if (!victim.line || !member_reaches_folder(store)) {
            return;
        }
        evict(store, &victim);
    }
}
