/*
 * The table alone, from a program that links it: finds the longest Collatz sequence.
 *
 *     cc collatz.c $(pkg-config --cflags --libs sacache-core) -o collatz && ./collatz
 */
#include <sacache.h>

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    LIMIT = 1000000
};

static uint64_t steps_to_one(struct sacache *cache, uint64_t n)
{
    uint64_t steps = 0;
    size_t size = sizeof steps;
    if (n == 1 || sacache_get(cache, &n, sizeof n, &steps, &size) == SACACHE_OK) {
        return steps;
    }
    steps = 1 + steps_to_one(cache, n % 2 ? 3 * n + 1 : n / 2);
    /* A put that fails only costs a later miss. */
    sacache_put(cache, &n, sizeof n, &steps, sizeof steps);
    return steps;
}

int main(void)
{
    struct sacache_config config = {.entries = 1 << 20, .entry_size = sizeof(uint64_t)};
    struct sacache *cache = sacache_create(&config);
    if (!cache) {
        perror("sacache_create");
        return EXIT_FAILURE;
    }
    uint64_t best = 1;
    uint64_t most_steps = 0;
    for (uint64_t n = 1; n < LIMIT; n++) {
        uint64_t steps = steps_to_one(cache, n);
        if (steps > most_steps) {
            best = n;
            most_steps = steps;
        }
    }
    printf("%" PRIu64 " takes %" PRIu64 " steps, the most below %d\n", best, most_steps, LIMIT);
    printf("%" PRIu64 " steps were computed in all\n", sacache_misses(cache));
    sacache_destroy(cache);
    return EXIT_SUCCESS;
}
