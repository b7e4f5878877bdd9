/* What a store holds, as a person or a script reads it. It serves every home of a store. */
#ifndef SACACHE_CLI_STORE_INVENTORY_H
#define SACACHE_CLI_STORE_INVENTORY_H

#include "store/contents/inspect.h"

#include <jansson.h>

struct inventory {
    struct store_usage usage;
    struct store_item *items; /* in order of path */
    size_t count;
    size_t capacity;
};

struct inventory inventory_take(struct store *store);
void inventory_release(struct inventory *inventory);

/* The budget, the counts, and the folders that the files came from. */
json_t *inventory_summary(const struct inventory *inventory);
void inventory_print_summary(const json_t *summary);

json_t *inventory_item(const struct store_item *item);
void inventory_print_files(const struct inventory *inventory, bool as_json);

/* Its path, or its version if that is lost. To be freed. */
char *inventory_name(const struct store_item *item);

#endif
