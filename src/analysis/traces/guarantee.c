/* Works out the paper's guarantee for a cache, and prints it. */
#include "analysis/traces/guarantee.h"

#include "cache/geometry.h"
#include "cli/document.h"
#include "model/bounds.h"
#include "util/display.h"

#include <math.h>

#define SMALL_CHANCE 0.01

struct guarantee guarantee_of(uint64_t entries, uint64_t ways, double delta)
{
    double least_delta = bounds_least_delta(entries, ways);
    delta = delta < 0 ? fmin(least_delta, BOUNDS_DELTA_MAX) : delta;
    uint64_t keys = bounds_smaller_cache(entries, delta);
    bool holds = ways < entries && bounds_hold(entries, ways, delta);
    return (struct guarantee){
        .entries = entries,
        .ways = ways,
        .least_delta = least_delta,
        .delta = delta,
        .holds = holds,
        .keys = keys,
        .bound = holds ? bounds_overflow(ways, delta) : NAN,
        .tail = bounds_binomial_tail(keys, entries / ways, ways),
        .any_set = bounds_any_set(keys, entries / ways, ways),
    };
}

static uint64_t safe_keys(const struct guarantee *guarantee)
{
    return bounds_most_keys(guarantee->entries / guarantee->ways, guarantee->ways, SMALL_CHANCE);
}

static void add_row(struct table *table, const struct guarantee *guarantee)
{
    table_add_count(table, guarantee->ways);
    table_add(table, "%.3f", guarantee->delta);
    table_add_count(table, guarantee->keys);
    if (guarantee->holds) {
        table_add(table, "%.3g", guarantee->bound);
    } else {
        table_add(table, "vacuous");
    }
    table_add(table, "%.3g", guarantee->tail);
    table_add(table, "%.3g", guarantee->any_set);
}

/* Below the advised ways stand the fewest, as a power of two, at which the bound holds. */
static void print_table(const struct document *terminal, const struct guarantee *guarantee)
{
    static const struct column columns[] = {
        {"ways", true},
        {"δ", true},
        {"keys", true},
        {"paper's bound", true},
        {"binomial tail, one set", true},
        {"summed over sets", true},
        {0},
    };
    struct table table = table_create(columns);
    add_row(&table, guarantee);
    for (uint64_t ways = 2 * guarantee->ways; !guarantee->holds && ways < guarantee->entries;
         ways *= 2) {
        struct guarantee wider =
            guarantee_of(geometry_round_up(guarantee->entries, ways), ways, -1);
        if (wider.holds) {
            add_row(&table, &wider);
            break;
        }
    }
    document_table(terminal, &table);
}

static void print_vacuity(const struct document *terminal, const struct guarantee *guarantee)
{
    if (guarantee->least_delta <= BOUNDS_DELTA_MAX) {
        document_paragraph(terminal,
                           "The bound is vacuous at this δ: it needs one from %.3f to 0.5.",
                           guarantee->least_delta);
    } else {
        document_paragraph(
            terminal,
            "The bound is vacuous at %s way%s: it needs δ of at least %.2f, but allows "
            "at most 0.5. At this size it holds from %s ways.",
            display_count(guarantee->ways).text, guarantee->ways == 1 ? "" : "s",
            guarantee->least_delta, display_count(bounds_least_ways(guarantee->entries)).text);
    }
}

void guarantee_print(const struct guarantee *guarantee)
{
    struct document terminal = {stdout, false};
    document_heading(&terminal, "What the paper guarantees");
    if (guarantee->ways == guarantee->entries) {
        document_paragraph(&terminal, "This cache is one set, and so is a full LRU: δ is 0, no set "
                                      "can be overfull, and there is nothing to bound.");
        return;
    }
    document_paragraph(
        &terminal, "On any trace, a cache of k entries misses no more than a full LRU of (1 - δ) "
                   "k, unless that many keys leave a set overfull. The chance of that, for "
                   "the keys of any one moment:");
    print_table(&terminal, guarantee);
    if (!guarantee->holds) {
        print_vacuity(&terminal, guarantee);
    }
    uint64_t keys = safe_keys(guarantee);
    document_paragraph(&terminal,
                       "By the exact tail, the chance is below 1%% up to %s keys (δ = %.3f).",
                       display_count(keys).text, 1 - (double)keys / (double)guarantee->entries);
}

void guarantee_emit(struct emitter *emitter, const struct guarantee *guarantee)
{
    emit_begin(emitter, "guarantee");
    emit_real(emitter, "delta", guarantee->delta);
    emit_real(emitter, "least_delta", guarantee->least_delta);
    emit_flag(emitter, "vacuous", !guarantee->holds);
    emit_count(emitter, "least_ways", bounds_least_ways(guarantee->entries));
    emit_count(emitter, "keys", guarantee->keys);
    emit_real(emitter, "bound", guarantee->bound);
    emit_real(emitter, "tail", guarantee->tail);
    emit_real(emitter, "tail_sum", guarantee->any_set);
    emit_count(emitter, "safe_keys", safe_keys(guarantee));
    emit_end(emitter);
}
