/* sacache store */
#include "cli/command.h"
#include "cli/store/inventory.h"
#include "util/display.h"

#include <stdlib.h>

enum {
    CAUSE_MAX = 300
};

static void print_json(json_t *value)
{
    json_dumpf(value, stdout, JSON_INDENT(2));
    putchar('\n');
    json_decref(value);
}

static int show(struct store *store, const struct inventory *inventory, bool as_json)
{
    char *folder = display_clean(store_folder(store));
    json_t *summary = inventory_summary(inventory);
    if (as_json) {
        json_t *object = json_pack("{ss}", "folder", folder);
        json_object_update(object, summary);
        print_json(object);
    } else {
        printf("folder     %s\n", folder);
        inventory_print_summary(summary);
    }
    json_decref(summary);
    free(folder);
    return EXIT_SUCCESS;
}

static int list(struct store *store, const struct inventory *inventory, bool as_json)
{
    (void)store;
    inventory_print_files(inventory, as_json);
    return EXIT_SUCCESS;
}

static int check(struct store *store, const struct inventory *inventory, bool as_json)
{
    json_t *damaged = json_array();
    for (size_t i = 0; i < inventory->count; i++) {
        const struct store_item *item = &inventory->items[i];
        if (store_check(store, item)) {
            continue;
        }
        json_array_append_new(damaged, inventory_item(item));
        if (!as_json) {
            char *name = inventory_name(item);
            printf("damaged: %s\n", name);
            free(name);
        }
    }
    size_t count = json_array_size(damaged);
    if (as_json) {
        print_json(
            json_pack("{sI sO}", "checked", (json_int_t)inventory->count, "damaged", damaged));
    } else {
        printf("%s checked, %s damaged%s\n", display_count(inventory->count).text,
               display_count(count).text, count ? "; what was wrong has been dropped" : "");
    }
    json_decref(damaged);
    return count ? EXIT_FAILURE : EXIT_SUCCESS;
}

static int clear(struct store *store, const struct inventory *inventory, bool as_json)
{
    uint64_t in_use = store_clear(store);
    uint64_t removed = inventory->count > in_use ? inventory->count - in_use : 0;
    if (as_json) {
        print_json(
            json_pack("{sI sI}", "removed", (json_int_t)removed, "in_use", (json_int_t)in_use));
    } else if (in_use) {
        warn_user("libraries that programs keep loading were left: %s", display_count(in_use).text);
    }
    return EXIT_SUCCESS;
}

static const struct action {
    const char *name;
    int (*run)(struct store *store, const struct inventory *inventory, bool as_json);
} actions[] = {{"show", show}, {"list", list}, {"check", check}, {"clear", clear}};

static const struct action *action_named(const char *name)
{
    for (size_t i = 0; i < sizeof actions / sizeof *actions; i++) {
        if (strcmp(actions[i].name, name) == 0) {
            return &actions[i];
        }
    }
    fail_usage("'%s' is not show, list, check or clear", name);
}

static int manage_store(const struct arguments *arguments)
{
    if (!arguments->operand_count) {
        fail_usage("show, list, check or clear is missing");
    }
    const struct action *action = action_named(arguments->operands[0]);
    if (arguments->operand_count != 2) {
        fail_usage("%s takes one FOLDER", action->name);
    }
    char cause[CAUSE_MAX];
    struct text why = TEXT_OVER(cause);
    struct store *store = store_attach(arguments->operands[1], &(struct store_request){0}, &why);
    if (!store) {
        fail("the store %s: %s", arguments->operands[1], cause);
    }
    struct inventory inventory = inventory_take(store);
    int status = action->run(store, &inventory, arguments_switch(arguments, "json"));
    inventory_release(&inventory);
    store_detach(store);
    return status;
}

static const struct command store_command = {
    .name = "store",
    .rank = 85,
    .synopsis = "show | list | check | clear FOLDER [options]",
    .summary = "inspect, check or empty a store on disk",
    .description =
        "A store keeps copies of stable folders' files on a local disk. 'show' prints its budget, "
        "the "
        "folders that its files came from, and why any were not kept. 'list' prints every file, "
        "with "
        "its size, how much of it is held, and its age. 'check' reads every copy, drops what is "
        "damaged, and then exits with status 1 if anything was. 'clear' empties the store. All "
        "four "
        "are safe while programs use it.\n\n"
        "  sacache store show /scratch/cache\n"
        "  sacache store list --json /scratch/cache",
    .flags =
        (const struct flag[]){
            {.name = "json", .help = "Print JSON"},
            {0},
        },
    .run = manage_store,
};

REGISTER_COMMAND(store_command)
