/* sacache manual: fills in a manual page from the tables that drive the program itself. */
#include "cli/command.h"
#include "cli/help.h"
#include "record/options.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* One line of text, in which roff finds nothing to interpret or to prettify. */
PRINTF_LIKE(1) static void print_text(const char *format, ...)
{
    static const char special[] = "\\-'`^~";
    static const char *const escapes[] = {"\\e", "\\-", "\\(aq", "\\(ga", "\\(ha", "\\(ti"};
    char *text = MUST_FORMAT_REST(format);
    fputs("\\&", stdout);
    for (const char *at = text; *at; at++) {
        const char *found = strchr(special, *at);
        if (found) {
            fputs(escapes[found - special], stdout);
        } else {
            putchar(*at);
        }
    }
    putchar('\n');
    free(text);
}

static void print_description(const char *text)
{
    while (*text) {
        int length = (int)strcspn(text, "\n");
        if (length == 0) {
            puts(".PP");
        } else {
            puts(text[0] == ' ' ? ".EX" : ".fi");
            print_text("%.*s", length, text);
            fputs(text[0] == ' ' ? ".EE\n" : "", stdout);
        }
        text += length + (text[length] == '\n');
    }
}

static void print_flag(const struct flag *flag)
{
    const char letter[] = {'-', flag->letter, ',', ' ', '\0'};
    puts(".TP\n.B");
    print_text("%s--%s %s", flag->letter ? letter : "", flag->name,
               flag->placeholder ? flag->placeholder : "");
    print_text("%s.", flag->help);
}

static void print_command(const struct command *command)
{
    printf(".SS sacache %s\n.B\n", command->name);
    print_text("sacache %s %s", command->name, command->synopsis);
    puts(".PP");
    print_description(command->description);
    size_t first_own = command->takes_settings ? option_spec_count : 0;
    for (const struct flag *flag = command->flags + first_own; flag->name; flag++) {
        print_flag(flag);
    }
    if (command->takes_settings) {
        puts(".PP\nIt also takes every option under SETTINGS.");
    }
}

static void print_commands(void)
{
    for (const struct command *const *command = command_list(); *command; command++) {
        if (!(*command)->hidden) {
            print_command(*command);
        }
    }
}

static void print_settings(void)
{
    for (const struct option_spec *spec = option_specs; spec < option_specs + option_spec_count;
         spec++) {
        puts(".TP\n.B");
        print_text("%s, --%s %s", spec->variable, spec->flag,
                   spec->placeholder ? spec->placeholder : "");
        print_text("%s. Takes %s. Default: %s.", spec->meaning, spec->accepts, spec->fallback);
    }
}

static void print_groups(void)
{
    for (enum catalog_group group = 0; group < GROUP_COUNT; group++) {
        char *members = help_group_members(group, ", ");
        printf(".TP\n.B %s\n", catalog_group_name(group));
        print_text("%s", members);
        free(members);
    }
}

static void expand(const char *line)
{
    if (strcmp(line, "@COMMANDS@\n") == 0) {
        print_commands();
    } else if (strcmp(line, "@SETTINGS@\n") == 0) {
        print_settings();
    } else if (strcmp(line, "@GROUPS@\n") == 0) {
        print_groups();
    } else {
        fputs(line, stdout);
    }
}

static int fill_in_template(const struct arguments *arguments)
{
    (void)arguments;
    char *line = NULL;
    size_t capacity = 0;
    while (getline(&line, &capacity, stdin) > 0) {
        expand(line);
    }
    free(line);
    if (ferror(stdin)) {
        fail("cannot read the template: %m");
    }
    return EXIT_SUCCESS;
}

static const struct command manual_command = {
    .name = "manual",
    .hidden = true,
    .synopsis = "<TEMPLATE",
    .description = "Replaces the lines @COMMANDS@, @SETTINGS@ and @GROUPS@ in a manual page.",
    .flags = (const struct flag[]){{0}},
    .run = fill_in_template,
};
REGISTER_COMMAND(manual_command)
