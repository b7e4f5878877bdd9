/* sacache share */
#include "cli/command.h"
#include "cli/share/run_table.h"
#include "cli/store/inventory.h"
#include "cli/table.h"
#include "store/holds.h"
#include "util/display.h"

#include <dirent.h>
#include <inttypes.h>
#include <jansson.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    LINE_MAX_BYTES = 700
};

static const char *parent_folder(const struct arguments *arguments)
{
    const char *parent = arguments_value(arguments, "share-dir");
    parent = parent ? parent : getenv("SACACHE_SHARE_DIR");
    return parent && !quantity_is_blank(parent) ? parent : SHARE_DEFAULT_PARENT;
}

static char *explain(const char *parent, const char *name, const struct share_result *result)
{
    char bytes[LINE_MAX_BYTES];
    struct text line = TEXT_OVER(bytes);
    sharing_explain(parent, name, result, &line);
    return display_clean(bytes);
}

/* Of files that members are changing. It makes no counters for a table that has none. */
static uint64_t count_holds(const char *parent, const char *name)
{
    struct share_result result;
    int folder = share_open_folder(parent, false, &result);
    struct change_counters *counters =
        folder < 0 ? NULL : change_counters_open(folder, name, false);
    close(folder);
    return counters ? holds_count(counters, 0) : 0;
}

static json_t *json_of(const char *parent, const char *name, struct sacache *table)
{
    struct share_usage usage = share_usage(table);
    const struct {
        const char *name;
        uint64_t value;
    } counts[] = {
        {"memory", usage.memory},
        {"memory_used", usage.memory_used},
        {"entries", table->config.entries},
        {"entries_used", share_count_entries(table)},
        {"ways", table->config.ways},
        {"block", table->config.entry_size},
        {"misses", table_misses(table)},
        {"rehashes", table_rehashes(table)},
        {"evictions", usage.evictions},
        {"bytes_dropped", usage.bytes_dropped},
        {"holds", count_holds(parent, name)},
        {"takeovers", share_count_takeovers(table)},
    };
    json_t *object =
        json_pack("{ss ss ss sb sb}", "name", name, "policy", options_policy_name(table->policy),
                  "rehash", options_rehash_name(table->config.rehash), "outgrown", usage.outgrown,
                  "out_of_space", usage.out_of_space);
    for (size_t i = 0; i < sizeof counts / sizeof *counts; i++) {
        json_object_set_new(object, counts[i].name, json_integer((json_int_t)counts[i].value));
    }
    return object;
}

static void print_json(json_t *value)
{
    json_dumpf(value, stdout, JSON_INDENT(2));
    putchar('\n');
}

static uint64_t count_in(const json_t *object, const char *name)
{
    return (uint64_t)json_integer_value(json_object_get(object, name));
}

static void print_list(const json_t *shares)
{
    static const struct column columns[] = {{"name", false},   {"used", true},   {"memory", true},
                                            {"entries", true}, {"state", false}, {0}};
    struct table rows = table_create(columns);
    for (size_t i = 0; i < json_array_size(shares); i++) {
        const json_t *share = json_array_get(shares, i);
        const char *error = json_string_value(json_object_get(share, "error"));
        table_add(&rows, "%s", json_string_value(json_object_get(share, "name")));
        table_add(&rows, "%s", error ? "" : display_bytes(count_in(share, "memory_used")).text);
        table_add(&rows, "%s", error ? "" : display_bytes(count_in(share, "memory")).text);
        table_add(&rows, "%s", error ? "" : display_count(count_in(share, "entries_used")).text);
        bool outgrown = json_is_true(json_object_get(share, "outgrown"));
        table_add(&rows, "%s", error ? error : outgrown ? "outgrown" : "ok");
    }
    table_print(&rows, stdout, 0);
    table_release(&rows);
}

static int is_share(const struct dirent *entry)
{
    return share_is_name(entry->d_name);
}

static json_t *json_of_name(const char *parent, const char *name)
{
    struct share_result result;
    struct sacache *table = share_open(parent, name, NULL, &result);
    if (table) {
        json_t *share = json_of(parent, name, table);
        table_destroy(table);
        return share;
    }
    char *error = explain(parent, name, &result);
    json_t *share = json_pack("{ss ss}", "name", name, "error", error);
    free(error);
    return share;
}

static void list(const char *parent, bool as_json)
{
    struct share_result result;
    struct dirent **entries = NULL;
    int folder = share_open_folder(parent, false, &result);
    if (folder < 0 && result.problem != SHARE_ABSENT) {
        fail("cannot list the shared tables in %s: %s", parent,
             result.problem == SHARE_UNSAFE ? result.detail : strerror(result.error));
    }
    int count = folder < 0 ? 0 : scandirat(folder, ".", &entries, is_share, alphasort);
    if (count < 0) {
        fail("cannot list the shared tables in %s: %m", parent);
    }
    json_t *shares = json_array();
    for (int i = 0; i < count; i++) {
        json_array_append_new(shares, json_of_name(parent, entries[i]->d_name));
        free(entries[i]);
    }
    free((void *)entries);
    if (folder >= 0) {
        close(folder);
    }
    if (as_json) {
        print_json(shares);
    } else if (count) {
        print_list(shares);
    }
    json_decref(shares);
}

static void print_table(const char *parent, const char *name, struct sacache *table)
{
    struct share_usage usage = share_usage(table);
    char *losses = run_table_describe_losses(usage, (struct share_usage){0});
    printf("file       %s/sacache-%u/%s\n", parent, geteuid(), name);
    printf("memory     %s of %s\n", display_bytes(usage.memory_used).text,
           display_bytes(usage.memory).text);
    printf("entries    %s of %s\n", display_count(share_count_entries(table)).text,
           display_count(table->config.entries).text);
    printf("ways       %" PRIu32 "\n", table->config.ways);
    printf("block      %s\n", display_bytes(table->config.entry_size).text);
    printf("policy     %s\n", options_policy_name(table->policy));
    printf("misses     %s\n", display_count(table_misses(table)).text);
    printf("rehashes   %s (%s)\n", display_count(table_rehashes(table)).text,
           options_rehash_name(table->config.rehash));
    printf("takeovers  %s\n", display_count(share_count_takeovers(table)).text);
    printf("holds      %s\n", display_count(count_holds(parent, name)).text);
    printf("outgrown   %s%s\n", losses ? "yes: " : "no", losses ? losses : "");
    free(losses);
}

/* NULL if no stable folder has been used with the table. */
static json_t *describe_store(const char *parent, const char *name, struct sacache *table)
{
    char ignored[1];
    struct text why = TEXT_OVER(ignored);
    struct store *store =
        store_attach_beside(parent, name, table, &(struct store_request){0}, &why);
    if (!store) {
        return NULL;
    }
    struct inventory inventory = inventory_take(store);
    return inventory_summary(&inventory);
}

static void show(const char *parent, const char *name, bool as_json)
{
    struct share_result result;
    struct sacache *table = share_open(parent, name, NULL, &result);
    if (!table) {
        fail("%s", explain(parent, name, &result));
    }
    json_t *store = describe_store(parent, name, table);
    if (as_json) {
        json_t *share = json_of(parent, name, table);
        json_object_set_new(share, "store", store ? store : json_null());
        print_json(share);
        json_decref(share);
    } else {
        print_table(parent, name, table);
        if (store) {
            printf("\nIts store, which is part of that memory:\n");
            inventory_print_summary(store);
        }
    }
    table_destroy(table);
}

static void clear(const char *parent, const char *name)
{
    struct share_result result;
    bool removed = share_remove(parent, name, &result);
    store_folders_sweep(parent);
    if (!removed) {
        fail("%s", explain(parent, name, &result));
    }
}

static int manage_shares(const struct arguments *arguments)
{
    const char *parent = parent_folder(arguments);
    const char *action = arguments->operand_count ? arguments->operands[0] : NULL;
    bool as_json = arguments_switch(arguments, "json");
    if (!action) {
        fail_usage("list, show or clear is missing");
    }
    if (strcmp(action, "list") == 0) {
        if (arguments->operand_count > 1) {
            fail_usage("list takes no name");
        }
        list(parent, as_json);
        return EXIT_SUCCESS;
    }
    if (strcmp(action, "show") != 0 && strcmp(action, "clear") != 0) {
        fail_usage("'%s' is not list, show or clear", action);
    }
    if (arguments->operand_count != 2) {
        fail_usage("%s takes one NAME", action);
    }
    const char *name = arguments->operands[1];
    if (!share_is_name(name)) {
        fail_usage("'%s' cannot be the name of a shared table", name);
    }
    if (strcmp(action, "show") == 0) {
        show(parent, name, as_json);
    } else {
        clear(parent, name);
    }
    return EXIT_SUCCESS;
}

static const struct command share_command = {
    .name = "share",
    .rank = 90,
    .synopsis = "list | show NAME | clear NAME [options]",
    .summary = "list, inspect or remove named shared tables",
    .description =
        "A table that was named by --share or SACACHE_SHARE lasts until it is cleared or the "
        "machine restarts. 'list' prints yours, and 'show' the settings and the use of one, with "
        "whether it has been outgrown. 'clear' removes one: its memory is freed when the last "
        "process that has it ends, and the next to give its name starts an empty one.\n\n"
        "  sacache run --stable /nfs/env --share env -- python3 train.py\n"
        "  sacache share show env\n"
        "  sacache share clear env",
    .flags =
        (const struct flag[]){
            {.name = "json", .help = "Print JSON"},
            {.name = "share-dir",
             .placeholder = "FOLDER",
             .help = "Where named tables are kept (default: SACACHE_SHARE_DIR, or /dev/shm)"},
            {0},
        },
    .run = manage_shares,
};

REGISTER_COMMAND(share_command)
