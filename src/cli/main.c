/* Finds the subcommand and runs it. */
#include "cli/command.h"
#include "cli/help.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int run_command(const struct command *command, char **words)
{
    fail_set_command(command->name);
    struct arguments arguments = arguments_parse(command->flags, words, command->takes_command);
    if (arguments.wants_help) {
        help_print_command(command);
        return EXIT_SUCCESS;
    }
    return command->run(&arguments);
}

static bool asks_for_help(const char *word)
{
    return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0 || strcmp(word, "help") == 0;
}

static int dispatch(char **words)
{
    if (strcmp(words[0], "--version") == 0) {
        puts(PACKAGE_STRING);
    } else if (!asks_for_help(words[0])) {
        return run_command(command_find(words[0]), words + 1);
    } else if (words[1]) {
        help_print_command(command_find(words[1]));
    } else {
        help_print_overview();
    }
    return EXIT_SUCCESS;
}

int main(int argc, char **argv)
{
    if (argc < 2) {
        fail_usage("a command is missing");
    }
    int status = dispatch(argv + 1);
    if (fflush(stdout) != 0) {
        fail("cannot write to standard output: %m");
    }
    if (ferror(stdout)) {
        fail("cannot write to standard output");
    }
    return status;
}
