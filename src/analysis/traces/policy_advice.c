/* Replays both policies of the live table side by side, and says which to set. */
#include "analysis/traces/policy_advice.h"

#include "cache/geometry.h"
#include "cli/offline/sim_tables.h"
#include "util/display.h"

#include <math.h>

#define GAIN_MIN 0.01

enum {
    HALVINGS = 3,
    ENTRIES_MIN = 16 /* of a smaller cache that is worth a row */
};

static double change_of(const struct comparison *size)
{
    return (double)size->s3fifo_misses / (double)size->lru_misses - 1;
}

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

static void print_conclusion(const struct document *terminal, const struct policy_advice *advice)
{
    const struct comparison *best = NULL;
    for (size_t i = 0; i < advice->size_count; i++) {
        const struct comparison *size = &advice->sizes[i];
        if (size->s3fifo_wins && (!best || change_of(size) < change_of(best))) {
            best = size;
        }
    }
    if (policy_advice_s3fifo(advice)) {
        document_paragraph(
            terminal,
            "S3-FIFO misses %.1f%% less than LRU on this trace. The paper's guarantee "
            "is for LRU alone.",
            -100 * change_of(advice->sizes));
    } else if (best) {
        document_paragraph(terminal,
                           "LRU will do at %s entries. If there is room for only %s, set "
                           "SACACHE_POLICY=s3fifo, which misses %.1f%% less there.",
                           display_count(advice->sizes[0].entries).text,
                           display_count(best->entries).text, -100 * change_of(best));
    } else {
        document_paragraph(terminal, "LRU will do.");
    }
}

void policy_advice_print(const struct policy_advice *advice)
{
    static const struct column columns[] = {
        {"entries", true}, {"ways", true}, {"lru", true}, {"s3fifo", true}, {"change", true}, {0},
    };
    struct document terminal = {stdout, false};
    struct table table = table_create(columns);
    for (size_t i = 0; i < advice->size_count; i++) {
        const struct comparison *size = &advice->sizes[i];
        table_add_count(&table, size->entries);
        table_add_count(&table, size->ways);
        table_add_count(&table, size->lru_misses);
        table_add_count(&table, size->s3fifo_misses);
        table_add(&table, "%+.2f%%", 100 * change_of(size));
    }
    document_heading(&terminal, "Misses by policy");
    document_table(&terminal, &table);
    print_conclusion(&terminal, advice);
}

void policy_advice_emit(struct emitter *emitter, const struct policy_advice *advice)
{
    emit_text(emitter, "policy", policy_advice_s3fifo(advice) ? "s3fifo" : "lru");
    emit_begin_list(emitter, "policies");
    for (size_t i = 0; i < advice->size_count; i++) {
        const struct comparison *size = &advice->sizes[i];
        emit_begin(emitter, NULL);
        emit_count(emitter, "entries", size->entries);
        emit_count(emitter, "ways", size->ways);
        emit_count(emitter, "lru_misses", size->lru_misses);
        emit_count(emitter, "s3fifo_misses", size->s3fifo_misses);
        emit_flag(emitter, "s3fifo_wins", size->s3fifo_wins);
        emit_end(emitter);
    }
    emit_end_list(emitter);
}
