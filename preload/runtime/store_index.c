/* Adapts the memoizing path to a store's callbacks. */
#include "runtime/store_index.h"

#include "runtime/lazy.h"

struct store *disk_store;
LARGE struct memo_function stable_requests;

static bool get(void *function, const void *key, size_t key_size, void *value, size_t size)
{
    size_t found = 0;
    return memo_active(function) &&
           memo_get(function, key, key_size, &(struct excerpt){value, 0, size}, &found) &&
           found == size;
}

static void put(void *function, const void *key, size_t key_size, const void *value, size_t size)
{
    if (memo_active(function)) {
        memo_put(function, key, key_size, value, size);
    }
}

struct store_index store_index(void)
{
    return (struct store_index){get, put, &stable_requests};
}
