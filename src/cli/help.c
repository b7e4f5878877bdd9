/* Prints the overview and each subcommand's flags. */
#include "cli/help.h"

#include "cli/wrap.h"

#include <string.h>

enum {
    HELP_COLUMN = 26
};

void help_print_overview(void)
{
    puts("Usage: sacache COMMAND [options]\n\n"
         "Makes a program that repeats itself faster, by remembering the results of its calls.\n\n"
         "Commands:");
    for (const struct command *const *command = command_list(); *command; command++) {
        if (!(*command)->hidden) {
            printf("  %-10s%s\n", (*command)->name, (*command)->summary);
        }
    }
    puts("\n'sacache COMMAND --help' lists a command's options, and 'sacache --version' gives the\n"
         "version. See also sacache(1) and libsacache(7).");
}

static void print_description(const char *text)
{
    while (*text) {
        size_t length = strcspn(text, "\n");
        if (text[0] == ' ') {
            printf("%.*s\n", (int)length, text);
        } else {
            wrap_print(stdout, 0, 0, "%.*s", (int)length, text);
        }
        text += length + (text[length] == '\n');
    }
}

static void print_flag(const struct flag *flag)
{
    int column = printf("  ");
    if (flag->letter) {
        column += printf("-%c, ", flag->letter);
    }
    column += printf("--%s %s", flag->name, flag->placeholder ? flag->placeholder : "");
    if (column >= HELP_COLUMN) {
        putchar('\n');
        column = 0;
    }
    wrap_print(stdout, column, HELP_COLUMN, "%s", flag->help);
}

void help_print_command(const struct command *command)
{
    printf("Usage: sacache %s %s\n\n", command->name, command->synopsis);
    print_description(command->description);
    puts("\nOptions:");
    for (const struct flag *flag = command->flags; flag->name; flag++) {
        print_flag(flag);
    }
    print_flag(&(struct flag){.name = "help", .help = "Print this help", .letter = 'h'});
}

char *help_group_members(enum catalog_group group, const char *separator)
{
    char *names = NULL;
    for (enum builtin function = 0; function < BUILTIN_COUNT; function++) {
        if (catalog_group(function) == group) {
            list_append(&names, separator, "%s", catalog_name(function));
        }
    }
    return names;
}
