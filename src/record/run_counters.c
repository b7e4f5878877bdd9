/* Finding a slot among a run's counters, and keeping timings. Nothing here waits. */
#include "record/run_counters.h"

#include "cache/hash.h"

#include <string.h>

enum {
    WEIGHT_BITS = 8,
    OUTLIER_FACTOR = 8,
    OVERFLOW = RUN_SLOTS - 1,
};

void timings_add(struct timings *timings, int64_t nanoseconds, unsigned weight)
{
    uint64_t time = nanoseconds > 0 ? (uint64_t)nanoseconds : 0;
    uint64_t packed = time << WEIGHT_BITS | weight;
    run_counters_add(&timings->weight, weight);
    run_counters_add(&timings->nanoseconds, time * weight);
    uint64_t longest = timings->longest;
    while (packed > longest && !atomic_compare_exchange_weak(&timings->longest, &longest, packed)) {
    }
}

double timings_mean(const struct timings *timings)
{
    double longest = (double)(timings->longest >> WEIGHT_BITS);
    double its_weight = (double)(timings->longest % (1 << WEIGHT_BITS));
    double sum = (double)timings->nanoseconds;
    double weight = (double)timings->weight;
    if (weight > its_weight && sum >= longest * its_weight) {
        double rest = (sum - longest * its_weight) / (weight - its_weight);
        if (longest > OUTLIER_FACTOR * rest) {
            return rest;
        }
    }
    return weight > 0 ? sum / weight : 0;
}

static size_t find_slot(_Atomic uint64_t *keys, const char *name, uint64_t key)
{
    for (; name && *name; name++) {
        key = hash_mix(key + (unsigned char)*name);
    }
    key = hash_mix(key) | 1;
    for (size_t step = 0; step < OVERFLOW; step++) {
        size_t index = (key % OVERFLOW + step) % OVERFLOW;
        uint64_t found = 0;
        if (atomic_compare_exchange_strong(&keys[index], &found, key) || found == key) {
            return index;
        }
    }
    keys[OVERFLOW] = 1;
    return OVERFLOW;
}

struct run_function *run_counters_function(struct run_counters *counters, const char *name)
{
    size_t index = find_slot(counters->function_keys, name, 0);
    name = index == OVERFLOW ? "other functions" : name;
    /* Everybody writes the name, since the first may have been killed before it could. */
    memcpy(counters->functions[index].name, name, strnlen(name, RUN_NAME_MAX));
    return &counters->functions[index];
}

struct run_account *run_counters_account(struct run_counters *counters, const char *name,
                                         uint64_t number)
{
    return &counters->accounts[find_slot(counters->account_keys, name, name ? 0 : number)];
}

/* By its last name, which is all that execvp and the program itself agree on. */
struct run_program *run_counters_program(struct run_counters *counters, const char *path)
{
    const char *slash = strrchr(path, '/');
    const char *name = slash ? slash + 1 : path;
    size_t index = find_slot(counters->program_keys, name, 0);
    struct run_program *program = &counters->launched[index];
    name = index == OVERFLOW ? "others" : name;
    memcpy(program->name, name, strnlen(name, sizeof program->name - 1));
    return program;
}

uint64_t run_account_count(const struct run_account *account, enum work work)
{
    uint64_t sum = 0;
    for (int lane = 0; lane < RUN_LANES; lane++) {
        sum += atomic_load_explicit(&account->lanes[lane].counts[work], memory_order_relaxed);
    }
    return sum;
}
