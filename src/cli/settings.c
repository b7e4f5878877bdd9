/* sacache settings */
#include "cli/command.h"
#include "cli/help.h"
#include "cli/run/environment.h"
#include "cli/run/library.h"
#include "cli/table.h"
#include "cli/wrap.h"
#include "record/sharing.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    MEMBERS_COLUMN = 8
};

/* What the library works out from the settings as written, or 0. */
static uint64_t computed_value(const char *flag, const struct options *options)
{
    const struct sacache_config *table = &options->table;
    const struct {
        const char *flag;
        uint64_t value;
    } computed[] = {
        {"entries", table->entries},
        {"memory", options->memory},
        {"block", table->entry_size},
        {"ways", table->ways},
        {"rehash-period", table->rehash_period},
    };
    for (size_t i = 0; i < sizeof computed / sizeof *computed; i++) {
        if (strcmp(flag, computed[i].flag) == 0) {
            return computed[i].value;
        }
    }
    return 0;
}

static void add_row(struct table *table, const struct option_spec *spec,
                    const struct arguments *arguments, const struct options *options)
{
    const char *written = getenv(spec->variable);
    bool given = written && !quantity_is_blank(written);
    const char *source = arguments_value(arguments, spec->flag) ? "flag" : "environment";
    const char *value = given ? written : spec->fallback;
    uint64_t number = computed_value(spec->flag, options);
    char *computed = must_format("%" PRIu64, number);
    table_add(table, "%s", spec->variable);
    table_add(table, "%s", given ? source : "default");
    if (!given && options->share && strcmp(spec->flag, "share") == 0) {
        table_add(table, "run (implied)");
    } else if (!given && strcmp(spec->flag, "entries") == 0) {
        table_add(table, "%s", computed); /* another setting may have displaced the default */
    } else if (number && strcmp(computed, value) != 0) {
        table_add(table, "%s (%s)", computed, value);
    } else {
        table_add(table, "%s", value);
    }
    free(computed);
}

/* A shared table has other defaults, and counts its memory otherwise. */
static void size_table(struct options *options)
{
    if (options->stable && !options->share_given && !options->store) {
        options->share = OPTIONS_SHARE_RUN;
    }
    if (options->share == OPTIONS_SHARE_OFF) {
        options->memory = options->table.entries * options->table.entry_size;
        return;
    }
    struct share_request request = sharing_request(options);
    struct share_result result;
    if (!share_preview(&request, &options->table, &options->memory, &result)) {
        fail_usage("a shared table cannot be made: %s", result.detail);
    }
}

static void warn_of_unknown_variables(void)
{
    for (char **entry = environ; *entry; entry++) {
        char bytes[256];
        struct text warning = TEXT_OVER(bytes);
        if (options_is_unknown(*entry, &warning)) {
            warn_user("%s", bytes);
        }
    }
}

static void print_groups(void)
{
    for (enum catalog_group group = 0; group < GROUP_COUNT; group++) {
        char *members = help_group_members(group, " ");
        int column = printf("%s", catalog_group_name(group));
        wrap_print(stdout, column, MEMBERS_COLUMN, "%s", members);
        free(members);
    }
}

static int print_settings(const struct arguments *arguments)
{
    static const struct column columns[] = {
        {"variable", false}, {"from", false}, {"value", false}, {0}};
    if (arguments->operand_count) {
        fail_usage("settings takes only options, not '%s'", arguments->operands[0]);
    }
    if (arguments_switch(arguments, "library")) {
        char *library = library_find();
        puts(library);
        free(library);
        return EXIT_SUCCESS;
    }
    if (arguments_switch(arguments, "groups")) {
        print_groups();
        return EXIT_SUCCESS;
    }
    warn_of_unknown_variables();
    environment_export(arguments);
    struct options options = environment_read();
    size_table(&options);
    struct table table = table_create(columns);
    for (size_t i = 0; i < option_spec_count; i++) {
        add_row(&table, &option_specs[i], arguments, &options);
    }
    table_print(&table, stdout, 0);
    table_release(&table);
    return EXIT_SUCCESS;
}

static struct command settings_command = {
    .name = "settings",
    .rank = 100,
    .synopsis = "[options]",
    .summary = "print the settings in force",
    .description = "Checks the SACACHE_ variables and the options as 'sacache run' would, and "
                   "prints each setting with its source and the value that it comes to.",
    .takes_settings = true,
    .run = print_settings,
};

__attribute__((constructor)) static void register_settings_command(void)
{
    settings_command.flags = environment_flags((const struct flag[]){
        {.name = "library", .help = "Print only the path of libsacache.so, for LD_PRELOAD"},
        {.name = "groups", .help = "Print only the groups, with the functions of each"},
        {0},
    });
    command_register(&settings_command);
}
