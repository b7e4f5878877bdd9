/* Gathering and printing what a store holds. */
#include "cli/store/inventory.h"

#include "cache/bounds.h"
#include "cli/table.h"
#include "util/display.h"

#include <inttypes.h>
#include <stdlib.h>
#include <time.h>

enum {
    FOLDERS_MAX = 20,
    DEPTH_MAX = 64,
};

static const char *const refusal_names[STORE_OUTCOMES] = {
    [STORE_FULL] = "full",
    [STORE_DISK_FULL] = "disk_full",
    [STORE_FILE_LIMIT] = "file_limit",
    [STORE_NO_DESCRIPTOR] = "no_descriptor",
    [STORE_DISK_ERROR] = "disk_error",
    [STORE_BAD_ORIGINAL] = "bad_original",
};

static void gather(void *context, const struct store_item *item)
{
    struct inventory *inventory = context;
    if (inventory->count == inventory->capacity) {
        inventory->capacity = 2 * inventory->capacity + 64;
        inventory->items = must_resize(inventory->items, inventory->capacity, sizeof *item);
    }
    inventory->items[inventory->count] = *item;
    inventory->items[inventory->count++].path = display_clean(item->path);
}

static int by_path(const void *one, const void *other)
{
    const struct store_item *a = one;
    const struct store_item *b = other;
    int order = strcmp(a->path, b->path);
    return order ? order : memcmp(&a->key, &b->key, sizeof a->key);
}

struct inventory inventory_take(struct store *store)
{
    store_survey(store);
    struct inventory inventory = {.usage = store_usage(store)};
    store_list(store, gather, &inventory);
    if (inventory.count) {
        qsort(inventory.items, inventory.count, sizeof *inventory.items, by_path);
    }
    return inventory;
}

void inventory_release(struct inventory *inventory)
{
    for (size_t i = 0; i < inventory->count; i++) {
        free((void *)inventory->items[i].path);
    }
    free(inventory->items);
}

static json_t *number(uint64_t value)
{
    return json_integer((json_int_t)value);
}

static json_t *time_or_null(uint64_t seconds)
{
    return seconds ? number(seconds) : json_null();
}

static uint64_t count_in(const json_t *object, const char *name)
{
    return (uint64_t)json_integer_value(json_object_get(object, name));
}

/* The length of the path's folder, cut to `depth` components, with the slash that ends it. */
static size_t folder_length(const char *path, int depth)
{
    size_t length = 0;
    for (const char *slash = path; depth-- >= 0 && (slash = strchr(slash, '/')); slash++) {
        length = (size_t)(slash - path) + 1;
    }
    return length;
}

static void add_to_folder(json_t *folders, const struct store_item *item, int depth)
{
    size_t length = folder_length(item->path, depth);
    char *path = must_format("%.*s", (int)(length - (length > 1)), item->path);
    json_t *folder = json_object_get(folders, path);
    if (!folder) {
        folder = json_pack("{so}", "path", length ? json_string(path) : json_null());
        json_object_set_new(folders, path, folder);
    }
    uint64_t oldest = count_in(folder, "oldest");
    json_object_set_new(folder, "files", number(count_in(folder, "files") + 1));
    json_object_set_new(folder, "held", number(count_in(folder, "held") + item->held));
    json_object_set_new(
        folder, "oldest",
        time_or_null(oldest && item->added ? smaller(oldest, item->added) : oldest + item->added));
    json_object_set_new(folder, "newest",
                        time_or_null(larger(count_in(folder, "newest"), item->added)));
    free(path);
}

/* Whether the files lie in few folders at that depth, and whether any lies deeper. */
static bool are_few(const struct inventory *inventory, int depth, bool *goes_deeper)
{
    struct {
        const char *path;
        size_t length;
    } seen[FOLDERS_MAX];
    size_t count = 0;
    *goes_deeper = false;
    for (size_t i = 0; i < inventory->count; i++) {
        const char *path = inventory->items[i].path;
        size_t length = folder_length(path, depth);
        size_t at = count;
        while (at &&
               (seen[at - 1].length != length || memcmp(seen[at - 1].path, path, length) != 0)) {
            at--;
        }
        if (!at && count == FOLDERS_MAX) {
            return false;
        }
        if (!at) {
            seen[count].path = path;
            seen[count++].length = length;
        }
        *goes_deeper |= strchr(path + length, '/') != NULL;
    }
    return true;
}

/* As deep as they can be while they fit a screen. */
static json_t *folders_of(const struct inventory *inventory)
{
    int depth = 1;
    for (bool goes_deeper = true;
         goes_deeper && depth < DEPTH_MAX && are_few(inventory, depth + 1, &goes_deeper);) {
        depth++;
    }
    json_t *by_name = json_object();
    for (size_t i = 0; i < inventory->count; i++) {
        add_to_folder(by_name, &inventory->items[i], depth);
    }
    json_t *folders = json_array();
    for (void *at = json_object_iter(by_name); at; at = json_object_iter_next(by_name, at)) {
        json_array_append(folders, json_object_iter_value(at));
    }
    json_decref(by_name);
    return folders;
}

json_t *inventory_summary(const struct inventory *inventory)
{
    const struct store_usage *usage = &inventory->usage;
    uint64_t held = 0;
    uint64_t parts = 0;
    for (size_t i = 0; i < inventory->count; i++) {
        held += inventory->items[i].held;
        parts += !inventory->items[i].is_whole;
    }
    json_t *refusals = json_object();
    for (int outcome = STORE_KEPT + 1; outcome < STORE_OUTCOMES; outcome++) {
        json_object_set_new(refusals, refusal_names[outcome], number(usage->refusals[outcome]));
    }
    return json_pack("{so so so so so so so so so}", "size", number(usage->size), "used",
                     number(usage->used), "held", number(held), "files", number(inventory->count),
                     "parts", number(parts), "evictions", number(usage->evictions), "damaged",
                     number(usage->damaged), "refusals", refusals, "folders",
                     folders_of(inventory));
}

static void add_age(struct table *rows, uint64_t since)
{
    static const struct {
        uint64_t seconds;
        const char *name;
    } units[] = {{86400, "d"}, {3600, "h"}, {60, "min"}, {1, "s"}};
    uint64_t now = (uint64_t)time(NULL);
    uint64_t age = now - smaller(now, since);
    size_t unit = 0;
    while (units[unit].seconds > 1 && age < 2 * units[unit].seconds) {
        unit++;
    }
    if (since) {
        table_add(rows, "%" PRIu64 " %s", age / units[unit].seconds, units[unit].name);
    } else {
        table_add(rows, "?");
    }
}

static void print_folders(const json_t *folders)
{
    static const struct column columns[] = {{"files", true},  {"held", true},    {"oldest", true},
                                            {"newest", true}, {"folder", false}, {0}};
    struct table rows = table_create(columns);
    for (size_t i = 0; i < json_array_size(folders); i++) {
        const json_t *folder = json_array_get(folders, i);
        const char *path = json_string_value(json_object_get(folder, "path"));
        table_add_count(&rows, count_in(folder, "files"));
        table_add(&rows, "%s", display_bytes(count_in(folder, "held")).text);
        add_age(&rows, count_in(folder, "oldest"));
        add_age(&rows, count_in(folder, "newest"));
        table_add(&rows, "%s", path ? path : "(unknown)");
    }
    if (json_array_size(folders)) {
        putchar('\n');
        table_print(&rows, stdout, 0);
    }
    table_release(&rows);
}

void inventory_print_summary(const json_t *summary)
{
    printf("used       %s of %s\n", display_bytes(count_in(summary, "used")).text,
           display_bytes(count_in(summary, "size")).text);
    printf("files      %s, with %s; %s of them in part\n",
           display_count(count_in(summary, "files")).text,
           display_bytes(count_in(summary, "held")).text,
           display_count(count_in(summary, "parts")).text);
    printf("evicted    %s\n", display_count(count_in(summary, "evictions")).text);
    printf("damaged    %s\n", display_count(count_in(summary, "damaged")).text);
    for (int outcome = STORE_KEPT + 1; outcome < STORE_OUTCOMES; outcome++) {
        uint64_t count = count_in(json_object_get(summary, "refusals"), refusal_names[outcome]);
        if (count) {
            printf("not kept   %s, since %s\n", display_count(count).text,
                   store_outcome_text((enum store_outcome)outcome));
        }
    }
    print_folders(json_object_get(summary, "folders"));
}

static char *version_of(const struct store_item *item)
{
    return must_format("%016" PRIx64 "%016" PRIx64, item->key.high, item->key.low);
}

char *inventory_name(const struct store_item *item)
{
    return item->path[0] ? must_format("%s", item->path) : version_of(item);
}

json_t *inventory_item(const struct store_item *item)
{
    char *version = version_of(item);
    json_t *object = json_pack(
        "{so ss so so sb so}", "path", item->path[0] ? json_string(item->path) : json_null(),
        "version", version, "size", item->size || item->is_whole ? number(item->size) : json_null(),
        "held", number(item->held), "whole", item->is_whole, "added", time_or_null(item->added));
    free(version);
    return object;
}

/* One at a time, since there may be millions. */
static void print_json_files(const struct inventory *inventory)
{
    putchar('[');
    for (size_t i = 0; i < inventory->count; i++) {
        json_t *item = inventory_item(&inventory->items[i]);
        printf("%s\n  ", i ? "," : "");
        json_dumpf(item, stdout, 0);
        json_decref(item);
    }
    puts(inventory->count ? "\n]" : "]");
}

void inventory_print_files(const struct inventory *inventory, bool as_json)
{
    static const struct column columns[] = {
        {"size", true}, {"held", true}, {"age", true}, {"file", false}, {0}};
    if (as_json) {
        print_json_files(inventory);
        return;
    }
    struct table rows = table_create(columns);
    for (const struct store_item *item = inventory->items;
         item < inventory->items + inventory->count; item++) {
        char *name = inventory_name(item);
        bool has_size = item->size || item->is_whole;
        table_add(&rows, "%s", has_size ? display_bytes(item->size).text : "?");
        table_add(&rows, "%s",
                  item->is_whole && item->held == item->size ? "whole"
                                                             : display_bytes(item->held).text);
        add_age(&rows, item->added);
        table_add(&rows, "%s", name);
        free(name);
    }
    if (inventory->count) {
        table_print(&rows, stdout, 0);
    }
    table_release(&rows);
}
