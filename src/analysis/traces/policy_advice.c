/* Replays both policies of the live table side by side, and says which to set. */
#include "analysis/traces/policy_advice.h"

#include "cache/geometry.h"

#include <math.h>

#define GAIN_MIN 0.01

enum {
    HALVINGS = 3,
    ENTRIES_MIN = 16 /* of a smaller cache that is worth a row */
};

static bool wins(const struct comparison *size, const struct question *question)
{
    return -change_of(size) > fmax(question->tolerance, GAIN_MIN);
}

static void add_size(struct policy_advice *advice, uint64_t entries, uint32_t ways)
{
    advice->sizes[advice->size_count++] = (struct comparison){.entries = entries, .ways = ways};
}

/* Where the curve flattens no policy can gain, but the user may not have that much memory. */
static void add_smaller_sizes(struct policy_advice *advice, uint64_t entries, uint64_t recorded)
{
    for (int halving = 0; halving < HALVINGS && entries / 2 >= ENTRIES_MIN; halving++) {
        entries /= 2;
        add_size(advice, entries, geometry_auto_ways(entries));
    }
    if (recorded >= ENTRIES_MIN && recorded < entries) {
        add_size(advice, recorded, geometry_auto_ways(recorded));
    }
}

struct policy_advice policy_advice_find(struct replay *replay, const struct question *question,
                                        const struct step *chosen)
{
    /* On a loop LRU does best with few ways, but S3-FIFO needs room for its two parts. */
    uint32_t usual_ways = geometry_auto_ways(chosen->entries);
    struct policy_advice advice = {0};
    add_size(&advice, chosen->entries, chosen->ways > usual_ways ? chosen->ways : usual_ways);
    if (!question->entries) {
        add_smaller_sizes(&advice, chosen->entries, question->settings.entries);
    }
    struct trial trials[2 * COMPARISONS_MAX] = {0};
    for (size_t i = 0; i < 2 * advice.size_count; i++) {
        const struct comparison *size = &advice.sizes[i / 2];
        trials[i].config = advice_config(question, size->entries, size->ways);
        trials[i].config.policy.kind = i % 2 ? POLICY_S3FIFO : POLICY_LRU;
    }
    replay_run(replay, trials, 2 * advice.size_count);
    for (size_t i = 0; i < advice.size_count; i++) {
        struct comparison *size = &advice.sizes[i];
        size->entries = trials[2 * i].config.entries;
        size->lru_misses = trials[2 * i].total.misses;
        size->s3fifo_misses = trials[2 * i + 1].total.misses;
        size->s3fifo_wins = wins(size, question);
        trial_release(&trials[2 * i]);
        trial_release(&trials[2 * i + 1]);
    }
    struct comparison *first = advice.sizes;
    if (first->s3fifo_wins) {
        first->lru_misses = chosen->misses < first->lru_misses ? chosen->misses : first->lru_misses;
        first->s3fifo_misses =
            advice_worst_misses(replay, question, trials[1].config, first->s3fifo_misses);
        first->s3fifo_wins = wins(first, question);
    }
    return advice;
}
