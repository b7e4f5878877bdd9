/*
 * fill STORE BUDGET add|open|read FIRST COUNT SIZE [LENGTH]
 *
 * A member that uses the store's own table, on the made-up files /data/N/NUMBER. It adds or reads
 * the first LENGTH bytes of each, and prints how many it kept, opened or read in full.
 */
#include "contents/fixture.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

static struct store_index table_index;

static bool get(void *unused, const void *key, size_t key_size, void *value, size_t value_size)
{
    (void)unused;
    return table_index.context &&
           table_index.get(table_index.context, key, key_size, value, value_size);
}

static void put(void *unused, const void *key, size_t key_size, const void *value,
                size_t value_size)
{
    (void)unused;
    if (table_index.context) {
        table_index.put(table_index.context, key, key_size, value, value_size);
    }
}

int main(int argc, char **argv)
{
    if (argc < 7) {
        return 2;
    }
    char cause[300];
    struct text why = TEXT_OVER(cause);
    struct share_result result;
    struct store *store = store_attach(
        argv[1], &(struct store_request){{get, put, NULL}, strtoull(argv[2], NULL, 0), true}, &why);
    if (!store) {
        fprintf(stderr, "%s\n", cause);
        return 1;
    }
    table_index = index_over(store_open_table(store, &(struct share_request){0}, &result));
    uint64_t first = strtoull(argv[4], NULL, 0);
    uint64_t end = first + strtoull(argv[5], NULL, 0);
    uint64_t size = strtoull(argv[6], NULL, 0);
    uint64_t length = argc > 7 ? strtoull(argv[7], NULL, 0) : size;
    uint64_t count = 0;
    for (uint64_t number = first; number < end; number++) {
        char path[64];
        struct store_original file = original(number, size);
        snprintf(path, sizeof path, "/data/%" PRIu64 "/%" PRIu64, number / 100, number);
        file.path = path;
        count += strcmp(argv[3], "add") == 0    ? add_range(store, &file, length, 0) == STORE_KEPT
                 : strcmp(argv[3], "open") == 0 ? opens_whole(store, &file)
                                                : read_range(store, &file, length, 0) == length;
    }
    printf("%" PRIu64 "\n", count);
    return 0;
}
