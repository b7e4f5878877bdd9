/*
 * Every change leaves its tick in two coarse words, whose lesser is an upper bound, as in a
 * count-min sketch. Those wear out under a million temporary files. So what is cached also gets a
 * watch: a word with its own tag, which only its own changes move. If a watch is pushed out, the
 * coarse words still hold.
 */
#include "store/invalidation.h"

#include "cache/bounds.h"

#include <string.h>

#define WATCH_TICK ((UINT64_C(1) << 40) - 1) /* with all these set, see the coarse words */
#define WATCH_CERTAIN (UINT64_C(1) << 40)
#define WATCH_TAG (~(WATCH_TICK | WATCH_CERTAIN))

enum {
    LINES_PER_PAGE = 4096 / sizeof(struct change_line)
};

uint64_t hash_of_name(uint64_t folder, const char *name, size_t length)
{
    uint64_t hash = hash_mix(folder + length);
    for (size_t i = 0; i < length; i++) {
        hash = (hash ^ ((unsigned char)name[i] | 0x20U)) * UINT64_C(0x100000001b3);
    }
    return hash_mix(hash);
}

uint64_t hash_of_path(const char *path)
{
    uint64_t hash = 0;
    while (*(path += strspn(path, "/"))) {
        size_t length = strcspn(path, "/");
        hash = hash_of_name(hash, path, length);
        path += length;
    }
    return hash;
}

static struct change_line *line_of(struct change_counters *counters, uint64_t dependency)
{
    return &counters->lines[dependency % CHANGE_LINES];
}

/* In the same page, which saves each process a fault. */
static _Atomic uint64_t *second_coarse(struct change_counters *counters, uint64_t dependency)
{
    return &line_of(counters, dependency ^ (dependency >> 20) % LINES_PER_PAGE)->coarse;
}

static uint64_t coarse_tick(struct change_counters *counters, uint64_t dependency)
{
    return smaller(line_of(counters, dependency)->coarse, *second_coarse(counters, dependency));
}

static bool is_watch_of(uint64_t word, uint64_t dependency)
{
    return !((word ^ dependency) & WATCH_TAG);
}

static bool is_pending(uint64_t word)
{
    return (word & WATCH_TICK) == WATCH_TICK;
}

/* 0 if there is none. */
static uint64_t find_watch(const struct change_line *line, uint64_t dependency)
{
    for (int way = 0; way < WATCHES_PER_LINE; way++) {
        uint64_t word = line->watches[way];
        if (!word || is_watch_of(word, dependency)) {
            return word;
        }
    }
    return 0;
}

struct last_change invalidation_last(struct change_counters *counters, uint64_t dependency)
{
    uint64_t word = find_watch(line_of(counters, dependency), dependency);
    if (!word || is_pending(word)) {
        return (struct last_change){coarse_tick(counters, dependency), false};
    }
    return (struct last_change){word & WATCH_TICK, word & WATCH_CERTAIN};
}

/* `tick` is that of a change, or 0 to end only the pending state. */
static void raise_watch(struct change_counters *counters, _Atomic uint64_t *watch,
                        uint64_t dependency, uint64_t tick)
{
    uint64_t seen = *watch;
    while (is_watch_of(seen, dependency) && (is_pending(seen) || (seen & WATCH_TICK) < tick)) {
        uint64_t time = is_pending(seen) ? coarse_tick(counters, dependency) : tick;
        uint64_t word = (dependency & WATCH_TAG) | (tick ? WATCH_CERTAIN : 0) | (time & WATCH_TICK);
        if (atomic_compare_exchange_weak(watch, &seen, word)) {
            return;
        }
    }
}

/*
 * The watch is published before the coarse words are read, and a change moves those before it
 * looks for watches. So one of the two sees the other.
 */
uint64_t invalidation_watch(struct change_counters *counters, uint64_t dependency)
{
    struct change_line *line = line_of(counters, dependency);
    while (!find_watch(line, dependency)) {
        int way = 0;
        while (way < WATCHES_PER_LINE && line->watches[way]) {
            way++;
        }
        bool evicts = way == WATCHES_PER_LINE;
        _Atomic uint64_t *watch =
            &line->watches[evicts ? hash_mix(counters->clock) % WATCHES_PER_LINE : (uint64_t)way];
        uint64_t seen = evicts ? *watch : 0;
        if (atomic_compare_exchange_strong(watch, &seen, (dependency & WATCH_TAG) | WATCH_TICK)) {
            raise_watch(counters, watch, dependency, 0);
            break;
        }
    }
    return invalidation_last(counters, dependency).tick;
}

void invalidation_alert_all(struct change_counters *counters)
{
    uint64_t tick = change_counters_tick(counters);
    ATOMIC_RAISE(counters->latest, tick)
}

/* A full line may have pushed its watch out. */
void invalidation_alert(struct change_counters *counters, uint64_t dependency)
{
    const struct change_line *line = line_of(counters, dependency);
    if (find_watch(line, dependency) || line->watches[WATCHES_PER_LINE - 1]) {
        invalidation_alert_all(counters);
    }
}

void invalidate(struct change_counters *counters, uint64_t dependency)
{
    struct change_line *line = line_of(counters, dependency);
    _Atomic uint64_t *second = second_coarse(counters, dependency);
    uint64_t tick = change_counters_tick(counters);
    ATOMIC_RAISE(line->coarse, tick)
    ATOMIC_RAISE(*second, tick)
    for (int way = 0; way < WATCHES_PER_LINE; way++) {
        raise_watch(counters, &line->watches[way], dependency, tick);
    }
    invalidation_alert(counters, dependency);
}

void invalidation_doubt_all(struct change_counters *counters)
{
    uint64_t tick = change_counters_tick(counters);
    ATOMIC_RAISE(counters->doubted, tick)
    invalidation_alert_all(counters);
}
